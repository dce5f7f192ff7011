import { OP, TYPE } from '../binary/codes.js';
import { instruction } from '../binary/instructions.js';
import type { Additions } from './additions.js';
import { findStackPointer } from './stack-pointer.js';

function exposeVector(additions: Additions, global: number): void {
  const halves = [TYPE.i64, TYPE.i64];
  const lane = (which: number) => [
    instruction(OP.globalGet, global),
    instruction(OP.i64x2ExtractLane, which),
  ];
  const store = [
    [OP.localGet, 0, instruction(OP.i64x2Splat), OP.localGet, 1, instruction(OP.i64x2ReplaceLane, 1)],
    instruction(OP.globalSet, global),
  ];
  additions.export('function', additions.function([], halves, [lane(0), lane(1)]), 'get-vector', global);
  additions.export('function', additions.function(halves, [], store), 'set-vector', global);
}

/** Exports all the state that a module has, so that it can be saved and put back. */
export function exposeState(additions: Additions): void {
  const { layout } = additions;
  for (const index of layout.memories.keys()) additions.export('memory', index, 'memory', index);
  for (const index of layout.tables.keys()) additions.export('table', index, 'table', index);
  for (const [index, { mutable, type }] of layout.globals.entries()) {
    if (!mutable) continue;
    if (type[0] === TYPE.v128) exposeVector(additions, index);
    else additions.export('global', index, 'global', index);
  }
  const stackPointer = findStackPointer(layout);
  if (stackPointer !== undefined) additions.export('global', stackPointer, 'stack-pointer');
  if (layout.start !== undefined) additions.export('function', layout.start, 'start');
}
