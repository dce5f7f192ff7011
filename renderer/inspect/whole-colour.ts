import { useEffect } from 'react';
import { useApp } from '../state/app.js';
import { useView } from '../state/view.js';
import { useAnswer } from './ask-at-rest.js';

const REST_MS = 250;
/** Below this, the colour that a large frame keeps is as fine as the screen. */
const LEAST_ZOOM = 0.5;

/** Has the frame on show drawn again once the engine has fetched its colour at full resolution. */
export function useWholeColour(): void {
  const id = useView(({ currentId, mode, side, playing }) =>
    !playing && (mode === 'frame' || (mode === 'merged' && side !== 'after')) ? currentId : null,
  );
  const isClose = useView(({ camera }) => (camera?.zoom ?? 0) >= LEAST_ZOOM);
  const isIdle = useApp(({ job }) => job === null);
  const latest = useAnswer(id && isClose && isIdle ? { about: 'colour', id } : null, REST_MS);
  useEffect(() => {
    if (!latest?.answer) return;
    const { asked, answer } = latest;
    useView.setState(({ colourRevisions }) => ({
      colourRevisions: { ...colourRevisions, [asked.id]: answer },
    }));
  }, [latest]);
}
