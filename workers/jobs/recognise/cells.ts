// Frames that are not aligned yet are compared by large cells, which follow the frames' shifts.
import { type Glance, meanOf } from './glance.js';

/** Of a picture's size. Cells keep this far from its edges, and follow it this far. */
const MARGIN = 0.1;

/** As shares of a picture's width and height. */
export interface Shift {
  x: number;
  y: number;
}

/** How alike two pictures' slopes are, from -1 to 1, with the second shifted. Slopes outlast a change of exposure. */
function likeness(
  { width, height, values: a }: Glance,
  { values: b }: Glance,
  across: number,
  down: number,
): number {
  let product = 0;
  let first = 0;
  let second = 0;
  const offset = down * width + across;
  for (let y = Math.max(0, -down); y < height - 1 - Math.max(0, down); y++) {
    for (let x = Math.max(0, -across), at = y * width + x; x < width - 1 - Math.max(0, across); x++, at++) {
      const ax = a[at + 1]! - a[at]!;
      const ay = a[at + width]! - a[at]!;
      const bx = b[at + offset + 1]! - b[at + offset]!;
      const by = b[at + offset + width]! - b[at + offset]!;
      product += ax * bx + ay * by;
      first += ax * ax + ay * ay;
      second += bx * bx + by * by;
    }
  }
  return product / (Math.sqrt(first * second) || 1);
}

export function shiftBetween(a: Glance, b: Glance): Shift {
  const [across, down] = [Math.round(MARGIN * a.width), Math.round(MARGIN * a.height)];
  let best = { x: 0, y: 0, score: likeness(a, b, 0, 0) };
  for (let y = -down; y <= down; y++) {
    for (let x = -across; x <= across; x++) {
      const score = likeness(a, b, x, y);
      if (score > best.score) best = { x, y, score };
    }
  }
  return { x: best.x / a.width, y: best.y / a.height };
}

/** Each frame's shift from the middle one, given that from each frame to the next. */
export function shiftsOf(steps: Shift[]): Shift[] {
  const path = [{ x: 0, y: 0 }];
  steps.forEach(({ x, y }, index) => path.push({ x: path[index]!.x + x, y: path[index]!.y + y }));
  const middle = path[path.length >> 1]!;
  const within = (share: number) => Math.min(Math.max(share, -MARGIN), MARGIN);
  return path.map(({ x, y }) => ({ x: within(x - middle.x), y: within(y - middle.y) }));
}

/** Whether the cells kept up with a frame. Beyond that they show other places than in the middle frame. */
export const isFollowed = ({ x, y }: Shift) => Math.max(Math.abs(x), Math.abs(y)) < MARGIN;

/** The mean of `measure` in each of `count` by `count` cells. It may look at a pixel's neighbours. */
export function cellsOf(
  { width, height }: Glance,
  shift: Shift,
  count: number,
  measure: (at: number) => number,
): number[] {
  const edge = (cell: number, moved: number, length: number) =>
    1 + Math.floor((length - 2) * Math.min(MARGIN + moved + ((1 - 2 * MARGIN) * cell) / count, 1));
  return Array.from({ length: count * count }, (_, cell) => {
    const [column, row] = [cell % count, Math.floor(cell / count)];
    const [left, right] = [edge(column, shift.x, width), edge(column + 1, shift.x, width)];
    const [top, bottom] = [edge(row, shift.y, height), edge(row + 1, shift.y, height)];
    let sum = 0;
    for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) sum += measure(y * width + x);
    return sum / ((right - left) * (bottom - top) || 1);
  });
}

/** Each cell's mean over the frames. */
export const usualCells = (frames: number[][]) =>
  frames[0]!.map((_, cell) => meanOf(frames.map((cells) => cells[cell]!)));
