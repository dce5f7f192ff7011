// Knows how long every instruction of WebAssembly 3.0 is, with threads and legacy exceptions.
import { OP, PREFIX } from './codes.js';
import { type Bytes, unsigned } from './encode.js';
import { Reader, unsupported } from './reader.js';

type Skip = (reader: Reader) => void;

const nothing: Skip = () => {};
const oneNumber: Skip = (reader) => reader.skipNumber();
const twoNumbers: Skip = (reader) => (reader.skipNumber(), reader.skipNumber());
const type: Skip = (reader) => reader.skipType();
const bytes =
  (count: number): Skip =>
  (reader) =>
    void (reader.at += count);

const NAMES_ITS_MEMORY = 64;
const address: Skip = (reader) => (reader.unsigned() & NAMES_ITS_MEMORY ? twoNumbers : oneNumber)(reader);

/** `catch` and `catch_ref` name a tag before their label; the two that catch everything do not. */
const skipToCatchLabel: Skip = (reader) => void (reader.byte() < 2 && reader.skipNumber());

/** For each prefix, or 0 for none: what follows the opcodes in each range. */
const operandRanges = (): Record<number, [ranges: string, skip: Skip][]> => ({
  0: [
    ['00-01 05 0a-0b 0f 19-1b 45-c4 d1 d3-d4', nothing],
    ['02-04 06', type],
    ['07-09 0c-0d 10 12 14-15 18 20-26 3f-42 d0 d2 d5-d6', oneNumber],
    ['11 13', twoNumbers],
    ['28-3e', address],
    ['43', bytes(4)],
    ['44', bytes(8)],
    ['0e', (reader) => (reader.list(() => reader.skipNumber()), reader.skipNumber())],
    ['1c', (reader) => reader.list(() => reader.skipType())],
    ['1f', (reader) => (type(reader), reader.list(() => (skipToCatchLabel(reader), oneNumber(reader))))],
  ],
  [PREFIX.gc]: [
    ['0f 1a-1e', nothing],
    ['00-01 06-07 0b-0e 10 14-17', oneNumber],
    ['02-05 08-0a 11-13', twoNumbers],
    ['18-19', (reader) => (twoNumbers(reader), twoNumbers(reader))],
  ],
  [PREFIX.misc]: [
    ['00-07 13-16', nothing],
    ['09 0b 0d 0f-11', oneNumber],
    ['08 0a 0c 0e', twoNumbers],
  ],
  [PREFIX.simd]: [
    ['0e-14 23-53 5e-113', nothing],
    ['00-0b 5c-5d', address],
    ['0c-0d', bytes(16)],
    ['15-22', bytes(1)],
    ['54-5b', (reader) => (address(reader), reader.byte())],
  ],
  [PREFIX.atomic]: [
    ['00-02 10-4e', address],
    ['03', bytes(1)],
  ],
});

function tabulate(): Skip[][] {
  const tables: Skip[][] = [];
  for (const [prefix, rows] of Object.entries(operandRanges())) {
    const table: Skip[] = (tables[Number(prefix)] = []);
    for (const [ranges, skip] of rows) {
      for (const range of ranges.split(' ')) {
        const [first, last = first] = range.split('-').map((hex) => parseInt(hex, 16)) as [number, number?];
        for (let code = first; code <= last; code++) table[code] = skip;
      }
    }
  }
  return tables;
}

let skips: Skip[][] | undefined;

/** Steps over one instruction and gives its opcode. */
export function readInstruction(reader: Reader): number {
  const first = reader.byte();
  const prefix = first >= PREFIX.gc ? first : 0;
  const code = prefix ? reader.unsigned() : first;
  const skip = (skips ??= tabulate())[prefix]?.[code];
  if (!skip) {
    const hex = (prefix ? [prefix, code] : [code]).map((part) => `0x${part.toString(16)}`);
    throw unsupported(`the unknown instruction ${hex.join(' ')}`);
  }
  if (skip !== nothing) skip(reader);
  return (prefix << 16) | code;
}

export const opensBlock = (op: number) =>
  op === OP.block || op === OP.loop || op === OP.if || op === OP.try || op === OP.tryTable;

export const closesBlock = (op: number) => op === OP.end || op === OP.delegate;

export const isCall = (op: number) => op >= OP.call && op <= OP.returnCallRef;

export const isDirectCall = (op: number) => op === OP.call || op === OP.returnCall;

/** Puts the reader on the first operand of the instruction at `start`. */
export function toOperands(reader: Reader, start: number): Reader {
  reader.at = start;
  if (reader.byte() >= PREFIX.gc) reader.skipNumber();
  return reader;
}

export const operandAt = (code: Uint8Array, start: number) => toOperands(new Reader(code), start).unsigned();

/** Calls `visit` with the reader on each label of the instruction at `start`. It must read that label. */
export function visitLabels(reader: Reader, op: number, start: number, visit: () => void): void {
  const next = reader.at;
  toOperands(reader, start);
  switch (op) {
    case OP.br:
    case OP.brIf:
    case OP.brOnNull:
    case OP.brOnNonNull:
    case OP.rethrow:
    case OP.delegate:
      visit();
      break;
    case OP.brOnCast:
    case OP.brOnCastFail:
      reader.byte();
      visit();
      break;
    case OP.brTable:
      reader.list(visit);
      visit();
      break;
    case OP.tryTable:
      reader.skipType();
      reader.list(() => (skipToCatchLabel(reader), visit()));
  }
  reader.at = next;
}

/** An instruction whose operands are indices. */
export const instruction = (op: number, ...indices: number[]): Bytes => [
  op > 0xff ? [op >> 16, unsigned(op & 0xffff)] : op,
  indices.map(unsigned),
];
