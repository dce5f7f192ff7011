// Puts checks of the fuel in a function: in each loop, and at its entry if it could recurse.
import { KIND, OP, PREFIX, TYPE } from '../binary/codes.js';
import { type Bytes, sized } from '../binary/encode.js';
import { closesBlock, opensBlock, readInstruction, toOperands } from '../binary/instructions.js';
import { readBodies } from '../binary/layout.js';
import { Reader } from '../binary/reader.js';
import type { Additions } from './additions.js';
import { addFuel } from './fuel.js';
import { growthCalls } from './growth.js';
import { unroll } from './unroll.js';

/** Long code is mostly branches that are not taken, as in an interpreter. */
const MOST_UNITS = 200;
/** An import may take any time, so a poll comes after 64 calls at the latest. */
const IMPORT_UNITS = 2048;
/** An atomic instruction may have to wait for another core. */
const ATOMIC_UNITS = 128;

/** Puts `bytes` in place of what is from `start` to `end`. */
interface Edit {
  start: number;
  end: number;
  bytes: Bytes;
}

interface Loop {
  start: number;
  /** The place of its check, at the start of its body. */
  check: Edit;
  depth: number;
  unitsBefore: number;
  callsBefore: number;
}

/** A type that is an index may take values from the stack, which the blocks of an unrolled loop would not. */
const isIndex = (type: Uint8Array) => type[0]! < TYPE.none || type[0]! > TYPE.i32;

function edited(code: Uint8Array, edits: Edit[]): Bytes {
  const parts: Bytes[] = [];
  let copied = 0;
  for (const { start, end, bytes } of edits) {
    parts.push(code.subarray(copied, start), bytes);
    copied = end;
  }
  return sized([parts, code.subarray(copied)]);
}

/** The body of each function that the module defines, with its checks. */
export function checkedBodies(additions: Additions): Bytes[] {
  const { layout } = additions;
  const fuel = addFuel(additions);
  const growthCall = growthCalls(additions);
  const bodies = readBodies(layout);
  const importCount = layout.functions.length - bodies.length;
  const exported = new Set(
    layout.exports.flatMap(({ kind, index }) => (kind === KIND.function ? index : [])),
  );
  const burnForImport = fuel.burn(IMPORT_UNITS);
  const burnForBulk = layout.memories.some(({ is64 }) => is64) ? burnForImport : fuel.burnForLength;

  function checkBody(reader: Reader, index: number): Bytes {
    const code = reader.bytes;
    const operandAt = (start: number) => toOperands(new Reader(code), start).unsigned();
    const edits: Edit[] = [];
    const edit = (start: number, end: number, bytes: Bytes) => edits[edits.push({ start, end, bytes }) - 1]!;
    const entry = edit(reader.at, reader.at, []);
    const loops: Loop[] = [];
    let [depth, units, calls, hasLoop] = [0, 0, 0, false];

    function closeLoop({ start, check, unitsBefore, callsBefore }: Loop): void {
      const cost = Math.min(units - unitsBefore, MOST_UNITS);
      const type = code.subarray(start + 1, check.start);
      if (calls > callsBefore || edits.at(-1) !== check || isIndex(type)) check.bytes = fuel.check(cost);
      else {
        const bytes = unroll(type, code.subarray(check.start, reader.at - 1), cost, fuel);
        edits.pop();
        edit(start, reader.at, bytes);
      }
    }

    while (!reader.done) {
      const start = reader.at;
      const op = readInstruction(reader);
      units += op >> 16 === PREFIX.atomic ? ATOMIC_UNITS : 1;
      if (op === OP.loop) {
        const check = edit(reader.at, reader.at, []);
        loops.push({ start, check, depth, unitsBefore: units, callsBefore: calls });
        hasLoop = true;
      }
      if (opensBlock(op)) depth++;
      else if (closesBlock(op)) {
        if (--depth === loops.at(-1)?.depth) closeLoop(loops.pop()!);
      } else if (op >= OP.call && op <= OP.returnCallRef) {
        calls++;
        const isDirect = op === OP.call || op === OP.returnCall;
        if (isDirect && operandAt(start) < importCount) edit(start, start, burnForImport);
      } else if (op === OP.memoryCopy || op === OP.memoryFill) edit(start, start, burnForBulk);
      else if (op === OP.memorySize || op === OP.memoryGrow || op === OP.tableSize || op === OP.tableGrow)
        edit(start, reader.at, growthCall(op, operandAt(start)));
    }

    const cost = Math.min(units, MOST_UNITS);
    if (exported.has(index) && (calls > 0 || hasLoop))
      entry.bytes = fuel.checkOrReturn(cost, layout.functions[index]!.results);
    else if (calls > 0) entry.bytes = fuel.check(cost);
    return edited(code, edits);
  }

  return bodies.map((body, place) => checkBody(body, importCount + place));
}
