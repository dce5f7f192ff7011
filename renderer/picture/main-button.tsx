import { ImageDown, WandSparkles } from 'lucide-react';
import type { MouseEvent } from 'react';
import type { AppState } from '../../messages/bridge-state.js';
import type { MergeKind } from '../../messages/merge-kinds.js';
import { Button } from '../controls/button.js';
import { useApp } from '../state/app.js';
import { canAlign } from '../state/stack.js';
import { makePicture, savePicture } from './actions.js';
import { PICTURE_KINDS } from './picture-kinds.js';

/** A picture that is being merged can be saved already. */
function isReady({ merged, alignment, job }: AppState): boolean {
  if (!merged || !alignment?.finished || alignment.outdated) return false;
  return merged.status === 'whole' || job?.kind === 'merge' || job?.kind === 'save';
}

/** The next step towards the finished picture. */
export function MainButton({ kind }: { kind: MergeKind }) {
  const ready = useApp(isReady);
  const enabled = useApp((app) => canAlign(app) && (!app.job || (ready && app.job.kind === 'merge')));
  const isPaused = useApp((app) => app.job?.status === 'paused');
  const act = ({ detail }: MouseEvent) => detail < 2 && (ready ? savePicture() : makePicture());
  return (
    <Button
      look={isPaused ? 'plain' : 'primary'}
      icon={ready ? ImageDown : WandSparkles}
      disabled={!enabled}
      onClick={act}
    >
      {ready ? (PICTURE_KINDS[kind].saving ?? 'Save picture') : PICTURE_KINDS[kind].action}
    </Button>
  );
}
