// A first look at the code, to decide where checks are needed.
import { OP, PREFIX } from '../binary/codes.js';
import {
  closesBlock,
  isCall,
  isDirectCall,
  opensBlock,
  operandAt,
  readInstruction,
} from '../binary/instructions.js';
import { Reader } from '../binary/reader.js';

/** An atomic instruction may have to wait for another core. */
const ATOMIC_UNITS = 128;
/** How much code, taken or not, a call may reach without a check. */
const MOST_REACH = 50_000;

export interface Loop {
  units: number;
  /** It holds no call and no other loop. */
  isInner: boolean;
}

export interface Survey {
  units: number;
  /** In the order in which they begin. */
  loops: Loop[];
  /** One for each direct call. */
  callees: number[];
}

export function survey({ bytes, at }: Reader): Survey {
  const reader = new Reader(bytes, at);
  const found: Survey = { units: 0, loops: [], callees: [] };
  const open: { loop: Loop; depth: number }[] = [];
  for (let depth = 0; !reader.done;) {
    const start = reader.at;
    const op = readInstruction(reader);
    const around = open.at(-1);
    const units = op >> 16 === PREFIX.atomic ? ATOMIC_UNITS : 1;
    found.units += units;
    if (around) around.loop.units += units;
    if (around && (op === OP.loop || isCall(op))) around.loop.isInner = false;
    if (op === OP.loop) {
      const loop = { units: 0, isInner: true };
      found.loops.push(loop);
      open.push({ loop, depth });
    }
    if (opensBlock(op)) depth++;
    else if (closesBlock(op) && --depth === around?.depth) open.pop();
    if (isDirectCall(op)) found.callees.push(operandAt(bytes, start));
  }
  return found;
}

/**
 * Tells which direct calls need a check: one in every cycle of recursion, and those that reach a great deal of
 * code. Imports have no survey.
 */
export function callsToCheck(surveys: (Survey | undefined)[]): (caller: number, callee: number) => boolean {
  const reaches: number[] = [];
  /** The order in which the search finished with each function. Only a call that closes a cycle goes up it. */
  const ranks: number[] = [];
  const needsCheck = (caller: number, callee: number) =>
    !(ranks[callee]! < ranks[caller]!) || reaches[callee]! > MOST_REACH;

  const seen = new Set<number>();
  const path: { index: number; next: number }[] = [];
  const enter = (index: number) => {
    if (surveys[index] && !seen.has(index)) path.push({ index, next: 0 });
    seen.add(index);
  };
  let finished = 0;
  for (const root of surveys.keys()) {
    for (enter(root); path.length > 0;) {
      const step = path.at(-1)!;
      const { units, callees } = surveys[step.index]!;
      if (step.next < callees.length) enter(callees[step.next++]!);
      else {
        const { index } = path.pop()!;
        ranks[index] = finished++;
        reaches[index] = callees.reduce(
          (sum, callee) => sum + (needsCheck(index, callee) ? 0 : reaches[callee]!),
          units,
        );
      }
    }
  }
  return needsCheck;
}
