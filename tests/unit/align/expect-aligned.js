import { expect } from 'vitest';
import { frameErrors } from '../../support/motions.js';
import { solve } from '../../support/solve.js';

export const SIZE = { width: 200, height: 160 };
export const CENTRE = { x: 100, y: 80 };

export const worstError = (poses, truth, size = SIZE) => Math.max(...frameErrors(poses, truth, size));

export function expectAligned(frames, truth, options, tolerance = 0.25) {
  const solution = solve(frames, options);
  expect(solution.statuses).toEqual(truth.map(() => 'aligned'));
  expect(worstError(solution.poses, truth, frames[0])).toBeLessThan(tolerance);
  return solution;
}
