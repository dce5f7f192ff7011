import { OP, TYPE } from '../binary/codes.js';
import { type Bytes, join, unsigned } from '../binary/encode.js';
import { closesBlock, opensBlock, readInstruction, visitLabels } from '../binary/instructions.js';
import { Reader } from '../binary/reader.js';
import type { Fuel } from './fuel.js';

/** A check is about 6 instructions. */
const INSTRUCTIONS_PER_CHECK = 160;
const MOST_COPIES = 8;
/** Around each copy, beside its own block: the two loops, and the block that leaves them. */
const ADDED_DEPTH = 3;

/** The body of a loop, with its branches to outside the loop made longer. */
function deepen(body: Uint8Array): Uint8Array {
  const reader = new Reader(body);
  const parts: Bytes[] = [];
  let [copied, depth] = [0, 0];
  const relabel = () => {
    const start = reader.at;
    const label = reader.unsigned();
    if (label <= depth) return;
    parts.push(body.subarray(copied, start), unsigned(label + ADDED_DEPTH));
    copied = reader.at;
  };
  while (!reader.done) {
    const start = reader.at;
    const op = readInstruction(reader);
    // The labels of `delegate` and `try_table` count from outside their own block.
    if (closesBlock(op)) depth--;
    visitLabels(reader, op, start, relabel);
    if (opensBlock(op)) depth++;
  }
  return join([parts, body.subarray(copied)]);
}

/**
 * Keeps checks out of an inner loop: its body is repeated, and only the last copy is followed by one. A branch to
 * the loop's start becomes a branch to the next copy. The poll is in an outer loop, so that the inner one has no
 * call to save registers for.
 */
export function unroll(type: Bytes, body: Uint8Array, units: number, fuel: Fuel): Bytes {
  const copies = Math.min(Math.ceil(INSTRUCTIONS_PER_CHECK / units), MOST_COPIES);
  const turn = [OP.block, TYPE.none, deepen(body), OP.br, ADDED_DEPTH, OP.end];
  return [
    [OP.block, type, OP.loop, TYPE.none, OP.loop, TYPE.none],
    Array.from({ length: copies }, () => turn),
    [fuel.burn(copies * units), fuel.remains, OP.brIf, 0, OP.end],
    [fuel.poll, OP.br, 0, OP.end, OP.unreachable, OP.end],
  ];
}
