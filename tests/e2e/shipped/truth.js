import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '../../support/electron.js';

/** Checks that aligned `frames` put the middle of the sample in `folder` where its true motions do. */
export function expectTrueMotions(frames, folder) {
  const truth = JSON.parse(readFileSync(join(folder, 'truth.json'), 'utf8')).frames;
  const middle = ({ matrix }) => matrix.slice(0, 2).map(([a, b, c]) => a * 480 + b * 360 + c);
  expect(frames.map(middle)).toEqual(truth.map((frame) => middle(frame).map((at) => expect.closeTo(at, 0))));
}
