import type { Report } from '../../../messages/events.js';

const SMALLEST_STEP = 0.001;

/** A job may report from its innermost loop, so only what a bar could show leaves its thread. */
export function progressReporter(report: Report): (done: number, stage?: string) => void {
  let last = { stage: 'Running', done: -1 };
  return (share, stage = last.stage) => {
    if (typeof share !== 'number')
      throw new TypeError(`Progress is a number from 0 to 1, not ${typeof share}`);
    const done = Math.min(Math.max(share || 0, 0), 1);
    const isNews = Math.abs(done - last.done) >= SMALLEST_STEP || (done === 1 && last.done < 1);
    if (stage === last.stage && !isNews) return;
    last = { stage: String(stage), done };
    report({ type: 'progress', ...last });
  };
}
