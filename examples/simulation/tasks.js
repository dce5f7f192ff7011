import { fixedRate } from 'stillstack/threads';

const STEP_MS = 10;
const STEPS_PER_REPORT = 20;

/** Drops a ball and lets it bounce in real time, until the task is stopped. */
export function bounce(height, report) {
  let speed = 0;
  for (const tick of fixedRate(STEP_MS)) {
    if (tick % STEPS_PER_REPORT === 0) report((tick * STEP_MS) / 1000, height);
    speed -= (9.81 * STEP_MS) / 1000;
    height += (speed * STEP_MS) / 1000;
    if (height < 0) [height, speed] = [-height, -0.8 * speed];
  }
}
