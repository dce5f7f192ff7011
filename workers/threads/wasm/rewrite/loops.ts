// A loop's body is put in a block, so that a branch to the loop's start becomes one to that block's end, where the
// check is. A loop that is left at once then pays nothing.
import { OP, TYPE } from '../binary/codes.js';
import { type Bytes, join } from '../binary/encode.js';
import type { Fuel } from './fuel.js';
import type { Loop } from './survey.js';

/** A check is about 6 instructions. */
const UNITS_PER_CHECK = 160;
const MOST_COPIES = 8;

/** How many blocks stand around the body in place of the loop. */
export const depthOf = ({ isInner }: Loop) => (isInner ? 4 : 3);

/** The labels in `body` must already allow for `depthOf(loop)`. */
export function checkedLoop(loop: Loop, type: Bytes, body: Bytes, fuel: Fuel): Bytes {
  const turn = [OP.block, TYPE.none, body, OP.br, depthOf(loop) - 1, OP.end];
  const repeat = (units: number) => [fuel.burnForCode(units), fuel.remains, OP.brIf, 0];
  const around = (turns: Bytes) =>
    join([OP.block, type, OP.loop, TYPE.none, turns, fuel.poll, OP.br, 0, OP.end, OP.unreachable, OP.end]);
  if (!loop.isInner) return around([turn, repeat(loop.units)]);

  // An inner loop is unrolled, to share one check among several turns. Its poll is in a second loop, so that
  // the first has no call to save registers for.
  const copies = Math.min(Math.ceil(UNITS_PER_CHECK / loop.units), MOST_COPIES);
  return around([OP.loop, TYPE.none, Array(copies).fill(join(turn)), repeat(copies * loop.units), OP.end]);
}
