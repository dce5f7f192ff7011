// A rewritten module burns fuel as it works, about a unit for each instruction, and polls when it has none left.
import { OP, TYPE } from '../binary/codes.js';
import { type Bytes, join, signed } from '../binary/encode.js';
import { instruction } from '../binary/instructions.js';
import type { Type } from '../binary/reader.js';
import { ANSWER } from '../hooks.js';
import type { Additions } from './additions.js';

/** Some tens of microseconds of work, beside which a poll costs nothing. */
const FULL_TANK = 2 ** 17;
/** Long code is mostly branches that are not taken, as in an interpreter. */
const MOST_UNITS = 320;
/** For what may take any time, such as an import: a poll comes after 64 of them at the latest. */
const UNKNOWN_UNITS = 2048;
/** Copying 16 bytes takes about as long as an instruction. */
const BYTES_PER_UNIT_LOG2 = 4;

const constant = (value: number): Bytes => [OP.i32Const, signed(value)];

function zeroOf([code, ...heapType]: Type): Bytes {
  const zeros = (count: number) => new Uint8Array(count);
  if (code === TYPE.i32) return constant(0);
  if (code === TYPE.i64) return [OP.i64Const, 0];
  if (code === TYPE.f32) return [OP.f32Const, zeros(4)];
  if (code === TYPE.f64) return [OP.f64Const, zeros(8)];
  if (code === TYPE.v128) return [instruction(OP.v128Const), zeros(16)];
  if (code === TYPE.reference) return OP.unreachable;
  return [OP.refNull, code === TYPE.nullableReference ? heapType : code!];
}

/** The pieces of code that deal with fuel. Each leaves the stack as it was, unless it says otherwise. */
export type Fuel = ReturnType<typeof addFuel>;

export function addFuel(additions: Additions) {
  const [tank, scratch] = [additions.global(TYPE.i32), additions.global(TYPE.i32)];
  const table = additions.tableOfOneFunction();
  additions.export('global', tank, 'fuel');
  additions.export('table', table, 'poll');
  const [get, set] = [instruction(OP.globalGet, tank), instruction(OP.globalSet, tank)];

  const ask = additions.function(
    [TYPE.i32],
    [TYPE.i32],
    [
      [constant(FULL_TANK), set],
      [constant(0), instruction(OP.tableGet, table), OP.refIsNull],
      [OP.if, TYPE.none, constant(ANSWER.goOn), OP.return, OP.end],
      [OP.localGet, 0, constant(0)],
      instruction(OP.callIndirect, additions.type([TYPE.i32], [TYPE.i32]), table),
      [OP.localTee, 0, constant(ANSWER.trap), OP.i32Eq, OP.if, TYPE.none, OP.unreachable, OP.end],
      [OP.localGet, 0],
    ],
  );
  const poll = instruction(
    OP.call,
    additions.function([], [], [constant(0), instruction(OP.call, ask), OP.drop]),
  );

  const burn = (units: number) => join([get, constant(units), OP.i32Sub, set]);
  const ifEmpty = (units: number, code: Bytes) =>
    join([burn(units), get, constant(0), OP.i32LtS, OP.if, TYPE.none, code, OP.end]);
  const capped = (units: number) => Math.min(units, MOST_UNITS);
  const checks: Bytes[] = [];
  const burnForI32Length = join([
    [instruction(OP.globalSet, scratch), get, instruction(OP.globalGet, scratch)],
    [constant(BYTES_PER_UNIT_LOG2), OP.i32ShrU, OP.i32Sub, set, instruction(OP.globalGet, scratch)],
  ]);

  return {
    poll,
    /** Pushes whether there is fuel. */
    remains: join([get, constant(0), OP.i32GeS]),
    burnForCode: (units: number) => burn(capped(units)),
    /** For the count of bytes that is on top of the stack. */
    burnForLength: additions.layout.memories.some(({ is64 }) => is64)
      ? burn(UNKNOWN_UNITS)
      : burnForI32Length,
    checkForCode: (units: number) => (checks[capped(units)] ??= ifEmpty(capped(units), poll)),
    checkForImport: ifEmpty(UNKNOWN_UNITS, poll),
    checkOrReturn: (units: number, results: Type[]) =>
      ifEmpty(capped(units), [
        [constant(1), instruction(OP.call, ask)],
        [OP.if, TYPE.none, results.map(zeroOf), OP.return, OP.end],
      ]),
  };
}
