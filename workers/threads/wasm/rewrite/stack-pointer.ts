import { KIND, OP, TYPE } from '../binary/codes.js';
import { readInstruction, toOperands } from '../binary/instructions.js';
import { customSection, type Global, type Layout, readBodies } from '../binary/layout.js';
import { Reader } from '../binary/reader.js';

/** Below any stack: linkers and AssemblyScript leave the first kilobyte, or put the stack's far end there. */
const LOWEST_TOP = 1024;
const NAMES_OF_GLOBALS = 7;

function namesOfGlobals({ sections, globals, exports }: Layout): { index: number; name?: string }[] {
  const names = [
    ...globals.map(({ imported }, index) => ({ index, name: imported })),
    ...exports.filter(({ kind }) => kind === KIND.global),
  ];
  for (const reader = customSection(sections, 'name'); reader && !reader.done;) {
    const [id, part] = [reader.byte(), new Reader(reader.sized())];
    if (id !== NAMES_OF_GLOBALS) continue;
    // Nothing has validated this section, so its count is not trusted.
    for (part.skipNumber(); !part.done;) names.push({ index: part.unsigned(), name: part.name() });
  }
  return names;
}

const couldBeStackPointer = ({ mutable, type, initial = 0 }: Global) =>
  mutable && type[0] === TYPE.i32 && initial >>> 0 >= LOWEST_TOP;

/** A number, or the global plus a number. */
type Known = { fromGlobal: boolean; offset: number } | undefined;

/** Follows a function's arithmetic on a global, through the temporaries of an unoptimised build. */
function movesOf(body: Reader, global: number) {
  const reader = new Reader(body.bytes, body.at);
  const moves = { keptInLocal: [] as number[], stored: [] as (number | undefined)[] };
  const [stack, locals]: [Known[], Known[]] = [[], []];
  while (!reader.done) {
    const start = reader.at;
    const op = readInstruction(reader);
    const operand = () => toOperands(new Reader(body.bytes), start);
    if (op === OP.i32Const) stack.push({ fromGlobal: false, offset: operand().signed() });
    else if (op === OP.localGet) stack.push(locals[operand().unsigned()]);
    else if (op === OP.globalGet && operand().unsigned() === global)
      stack.push({ fromGlobal: true, offset: 0 });
    else if (op === OP.globalSet && operand().unsigned() === global) {
      const value = stack.pop();
      moves.stored.push(value?.fromGlobal ? value.offset : undefined);
    } else if (op === OP.localSet || op === OP.localTee) {
      const value = (locals[operand().unsigned()] = op === OP.localSet ? stack.pop() : stack.at(-1));
      if (value?.fromGlobal) moves.keptInLocal.push(value.offset);
    } else if (op === OP.i32Add || op === OP.i32Sub) {
      const [right, left] = [stack.pop(), stack.pop()];
      const by = right && !right.fromGlobal ? right.offset * (op === OP.i32Add ? 1 : -1) : undefined;
      stack.push(left && by !== undefined ? { ...left, offset: left.offset + by } : undefined);
    } else stack.length = 0;
  }
  return moves;
}

/** LLVM keeps the frame's address in a local. */
function opensLlvmFrame(body: Reader, global: number): boolean {
  const { keptInLocal, stored } = movesOf(body, global);
  return stored.length > 0 && keptInLocal.some((offset) => offset < 0 && offset % 16 === 0);
}

/** AssemblyScript moves the global down, and up again by as much. */
function opensAssemblyScriptFrame(body: Reader, global: number): boolean {
  const { stored } = movesOf(body, global);
  return stored.some((offset = 0) => offset < 0 && offset % 4 === 0 && stored.includes(-offset));
}

/**
 * The global that points into the module's own stack in memory. Without names, LLVM's is the first global and
 * AssemblyScript's the last, and each is known by the way functions open their frames.
 */
export function findStackPointer(layout: Layout): number | undefined {
  const { globals } = layout;
  const named = namesOfGlobals(layout).find(
    ({ index, name = '' }) => globals[index]?.mutable && /(^|\/)__stack_pointer$/.test(name),
  );
  if (named) return named.index;
  const suspects = [
    { index: globals.findIndex(({ imported }) => imported === undefined), opensFrame: opensLlvmFrame },
    { index: globals.length - 1, opensFrame: opensAssemblyScriptFrame },
  ].filter(({ index }) => globals[index] && couldBeStackPointer(globals[index]));
  for (const body of readBodies(layout)) {
    const found = suspects.find(({ index, opensFrame }) => opensFrame(body, index));
    if (found) return found.index;
  }
  return undefined;
}
