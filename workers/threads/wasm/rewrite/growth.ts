// A memory or table cannot shrink. So after a rollback the module is told the old size, and grows into the same
// space again. Otherwise Rust's and C's allocators would leak it, and wasm-bindgen's table would abort.
import { OP, TYPE } from '../binary/codes.js';
import { type Bytes, signed } from '../binary/encode.js';
import { instruction } from '../binary/instructions.js';
import type { Additions } from './additions.js';

const NARROW = { type: TYPE.i32, literal: OP.i32Const, sub: OP.i32Sub, eq: OP.i32Eq, above: OP.i32GtU };
const WIDE = { type: TYPE.i64, literal: OP.i64Const, sub: OP.i64Sub, eq: OP.i64Eq, above: OP.i64GtU };

function addSizeAndGrow(additions: Additions, kind: 'memory' | 'table', index: number) {
  const table = kind === 'table' ? additions.layout.tables[index] : undefined;
  const { type, literal, sub, eq, above } = (table ?? additions.layout.memories[index]!).is64 ? WIDE : NARROW;
  const [spare, end] = [additions.global(type), additions.global(type)];
  additions.export('global', spare, `${kind}-spare`, index);
  additions.export('global', end, `${kind}-end`, index);
  const trueSize = instruction(table ? OP.tableSize : OP.memorySize, index);
  const trueGrow = instruction(table ? OP.tableGrow : OP.memoryGrow, index);
  const constant = (value: number) => [literal, signed(value)];
  const get = (local: number) => [OP.localGet, local];

  const endIsUnchanged = [trueSize, instruction(OP.globalGet, end), eq];
  const hidden = [instruction(OP.globalGet, spare), constant(0), endIsUnchanged, OP.select];
  const size = additions.function([], [type], [trueSize, hidden, sub]);

  const parameters = table ? [table.element, type] : [type];
  const filler = table ? get(0) : [];
  const [wanted, free, before] = [parameters.length - 1, parameters.length, parameters.length + 1];
  const growTruly = [
    [filler, get(wanted), get(free), sub, trueGrow, OP.localTee, before],
    [constant(-1), eq, OP.if, TYPE.none, constant(-1), OP.return, OP.end],
    [constant(0), instruction(OP.globalSet, spare), trueSize, instruction(OP.globalSet, end)],
  ];
  const growIntoSpare = [
    [trueSize, OP.localSet, before],
    [get(free), get(wanted), sub, instruction(OP.globalSet, spare)],
  ];
  const code = [
    [hidden, OP.localSet, free],
    [get(wanted), get(free), above, OP.if, TYPE.none, growTruly, OP.else, growIntoSpare, OP.end],
    [get(before), get(free), sub, OP.localTee, before],
    table ? [get(before), filler, get(wanted), instruction(OP.tableFill, index)] : [],
  ];
  return { size, grow: additions.function(parameters, [type], code, [type, type]) };
}

export const isAboutSize = (op: number) =>
  op === OP.memorySize || op === OP.memoryGrow || op === OP.tableSize || op === OP.tableGrow;

/** Gives the call that stands for an instruction that measures or grows a memory or table. */
export function growthCalls(additions: Additions): (op: number, index: number) => Bytes {
  const added: Record<'memory' | 'table', { size: number; grow: number }[]> = { memory: [], table: [] };
  return (op, index) => {
    const kind = op === OP.memorySize || op === OP.memoryGrow ? 'memory' : 'table';
    const { size, grow } = (added[kind][index] ??= addSizeAndGrow(additions, kind, index));
    return instruction(OP.call, op === OP.memorySize || op === OP.tableSize ? size : grow);
  };
}
