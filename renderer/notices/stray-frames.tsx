import type { FrameState } from '../../messages/bridge-state.js';
import { oddFrames, sizeText } from '../../messages/odd-frames.js';
import { Button } from '../controls/button.js';
import { countOf } from '../controls/wording.js';
import { send, useApp } from '../state/app.js';
import { Banner, MOST_NAMED } from './banner.js';

/** Without the path, which the log has. */
const causeOf = ({ name, problem = '' }: FrameState) => problem.split(`${name}: `).at(-1);

function Lines({
  title,
  frames,
  detail,
}: {
  title: string;
  frames: FrameState[];
  detail(frame: FrameState): string | undefined;
}) {
  return (
    <>
      <p>{title}</p>
      <ul>
        {frames.slice(0, MOST_NAMED).map((frame) => (
          <li key={frame.id}>
            <strong>
              <bdi>{frame.name}</bdi>
            </strong>
            : {detail(frame)}
          </li>
        ))}
        {frames.length > MOST_NAMED && <li>and {frames.length - MOST_NAMED} more</li>}
      </ul>
    </>
  );
}

/** Files that are no part of the stack that they lie among. */
export function StrayFrames() {
  const frames = useApp((app) => app.frames);
  const unreadable = frames.filter(({ status }) => status === 'refused');
  const odd = oddFrames(frames);
  const idsOf = (some: FrameState[]) => some.map(({ id }) => id);
  return (
    <>
      {unreadable.length > 0 && (
        <Banner
          tone="warning"
          text={
            <Lines
              title={`Left out: ${countOf(unreadable.length, 'file')} that cannot be read.`}
              frames={unreadable}
              detail={causeOf}
            />
          }
        >
          <Button onClick={() => send({ type: 'remove-frames', ids: idsOf(unreadable) })}>
            {unreadable.length > 1 ? 'Remove them' : 'Remove it'}
          </Button>
        </Banner>
      )}
      {odd.length > 0 && (
        <Banner
          tone="warning"
          text={
            <Lines
              title={`${countOf(odd.length, 'frame')} of another size than the rest cannot be aligned.`}
              frames={odd}
              detail={({ info }) => sizeText(info!)}
            />
          }
        >
          <Button onClick={() => send({ type: 'exclude-frames', ids: idsOf(odd), excluded: true })}>
            {odd.length > 1 ? 'Exclude them' : 'Exclude it'}
          </Button>
        </Banner>
      )}
    </>
  );
}
