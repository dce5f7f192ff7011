// Puts checks of the fuel wherever code could go on for long: in loops, before some calls, and in exports.
import { KIND, OP } from '../binary/codes.js';
import { type Bytes, sized, unsigned } from '../binary/encode.js';
import { closesBlock, isCall, isDirectCall, opensBlock, operandAt } from '../binary/instructions.js';
import { readInstruction, visitLabels } from '../binary/instructions.js';
import { readBodies } from '../binary/layout.js';
import { Reader } from '../binary/reader.js';
import type { Additions } from './additions.js';
import { addFuel } from './fuel.js';
import { growthCalls, isAboutSize } from './growth.js';
import { checkedLoop, depthOf } from './loops.js';
import { callsToCheck, type Survey, survey } from './survey.js';

/** Copies code, with changes that are made in its order. */
class Editor {
  readonly #code: Uint8Array;
  readonly #parts: Bytes[] = [];
  #copied = 0;

  constructor(code: Uint8Array) {
    this.#code = code;
  }

  /** Gives a mark for `cutSince`. */
  replace(start: number, end: number, bytes: Bytes): number {
    this.#parts.push(this.#code.subarray(this.#copied, start), bytes);
    this.#copied = end;
    return this.#parts.length;
  }

  /** Takes back all that comes after the mark and before `end`. */
  cutSince(mark: number, end: number): Bytes {
    this.replace(end, end, []);
    return this.#parts.splice(mark);
  }
}

/** A block of the original code that is open. */
interface Label {
  /** Its depth in the new code. */
  depth: number;
  close?(start: number): void;
}

/** The body of each function that the module defines, with its checks. */
export function checkedBodies(additions: Additions): Bytes[] {
  const { functions, exports, types } = additions.layout;
  const fuel = addFuel(additions);
  const growthCall = growthCalls(additions);
  const bodies = readBodies(additions.layout);
  const importCount = functions.length - bodies.length;
  const surveys = functions.map((_, index) =>
    index < importCount ? undefined : survey(bodies[index - importCount]!),
  );
  const needsCheck = callsToCheck(surveys);
  const exported = new Set(exports.flatMap(({ kind, index }) => (kind === KIND.function ? index : [])));

  function checkBody(reader: Reader, index: number, { units, loops }: Survey): Bytes {
    const code = reader.bytes;
    const editor = new Editor(code);
    const insert = (at: number, bytes: Bytes) => editor.replace(at, at, bytes);
    const labels: Label[] = [{ depth: 0 }];
    let loopCount = 0;

    function relabel(): void {
      const start = reader.at;
      const label = reader.unsigned();
      const moved = labels.at(-1)!.depth - labels.at(-1 - label)!.depth;
      if (moved !== label) editor.replace(start, reader.at, unsigned(moved));
    }

    function openLoop(start: number, outside: number): Label {
      const loop = loops[loopCount++]!;
      const type = code.subarray(start + 1, reader.at);
      // The values that a loop takes from the stack would not pass through added blocks.
      if (types[new Reader(type).signed()]?.parameters.length) {
        insert(reader.at, fuel.checkForCode(loop.units));
        return { depth: outside + 1 };
      }
      const mark = editor.replace(start, reader.at, []);
      return {
        depth: outside + depthOf(loop),
        close: (end) =>
          editor.replace(end, reader.at, checkedLoop(loop, type, editor.cutSince(mark, end), fuel)),
      };
    }

    function checkCall(op: number, start: number): void {
      const callee = isDirectCall(op) ? operandAt(code, start) : undefined;
      if (callee === undefined) insert(start, fuel.checkForCode(units));
      else if (callee < importCount) insert(start, fuel.checkForImport);
      else if (needsCheck(index, callee)) insert(start, fuel.checkForCode(surveys[callee]!.units));
    }

    // Even in the shortest, since glue may loop on what it answers.
    if (exported.has(index)) insert(reader.at, fuel.checkOrReturn(units, functions[index]!.results));
    while (!reader.done) {
      const start = reader.at;
      const op = readInstruction(reader);
      // The labels of `delegate` and `try_table` count from outside their own block.
      if (closesBlock(op)) labels.pop()!.close?.(start);
      visitLabels(reader, op, start, relabel);
      if (op === OP.loop) labels.push(openLoop(start, labels.at(-1)!.depth));
      else if (opensBlock(op)) labels.push({ depth: labels.at(-1)!.depth + 1 });
      else if (isCall(op)) checkCall(op, start);
      else if (op === OP.memoryCopy || op === OP.memoryFill) insert(start, fuel.burnForLength);
      else if (isAboutSize(op)) editor.replace(start, reader.at, growthCall(op, operandAt(code, start)));
    }
    return sized(editor.cutSince(0, code.length));
  }

  return bodies.map((body, place) => checkBody(body, importCount + place, surveys[importCount + place]!));
}
