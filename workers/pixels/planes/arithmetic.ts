// Pixel by pixel. Each result is a new plane, or goes `into` one, which may be an operand.
import { areaOf } from '../geometry/rectangle.js';
import { OPERATIONS } from '../../kernels/merge.js';
import { allocate, heap, newPlane, type Plane, withScratch } from './heap.js';

export type Operand = Plane | number;
/** Values for 0 to 1 in even steps. */
export type Table = Float32Array;

/** The heap begins with room for two constants and the list of operands. */
const OPERANDS_AT = 32;

function addressOf(operand: Operand, slot: 0 | 1): number {
  if (typeof operand !== 'number') return operand.at;
  heap().floats.fill(operand, 4 * slot, 4 * slot + 4);
  return 16 * slot;
}

function apply(operation: number, a: Plane, b: Operand, c: Operand, into = newPlane(a)): Plane {
  const { kernels, integers } = heap();
  integers.set([a.at, addressOf(b, 0), addressOf(c, 1)], OPERANDS_AT / 4);
  kernels.apply(operation, into.at, areaOf(into), OPERANDS_AT);
  return into;
}

const ofThree = (operation: number) => (a: Plane, b: Operand, c: Operand, into?: Plane) =>
  apply(operation, a, b, c, into);
const ofTwo = (operation: number) => (a: Plane, b: Operand, into?: Plane) => apply(operation, a, b, 0, into);

/** `a * b + c` */
export const multiplyAdd = ofThree(OPERATIONS.multiplyAdd);
/** Goes from `a` to `b` as `c` goes from 0 to 1. */
export const mix = ofThree(OPERATIONS.mix);
/** `a` within `b` to `c`. */
export const clamp = ofThree(OPERATIONS.clamp);
/** `b` where `a` is above zero, and `c` elsewhere. */
export const choose = ofThree(OPERATIONS.choose);
export const subtract = ofTwo(OPERATIONS.subtract);
/** Zero where the divisor is. */
export const divide = ofTwo(OPERATIONS.divide);
export const least = ofTwo(OPERATIONS.least);
export const most = ofTwo(OPERATIONS.most);
/** 1 or 0. */
export const less = ofTwo(OPERATIONS.less);
export const distance = ofTwo(OPERATIONS.distance);
export const squareRoot = (a: Plane, into?: Plane) => apply(OPERATIONS.squareRoot, a, 0, 0, into);
/** Both have the base 2, and so lead between light and stops. */
export const logarithm = (a: Plane, into?: Plane) => apply(OPERATIONS.logarithm, a, 0, 0, into);
export const exponential = (a: Plane, into?: Plane) => apply(OPERATIONS.exponential, a, 0, 0, into);
export const multiply = (a: Plane, b: Operand, into?: Plane) => multiplyAdd(a, b, 0, into);
export const add = (a: Plane, b: Operand, into?: Plane) => multiplyAdd(a, 1, b, into);
export const copy = (a: Plane, into?: Plane) => multiply(a, 1, into);
export const complement = (a: Plane, into?: Plane) => multiplyAdd(a, -1, 1, into);

/** Goes from 0 at `start` to 1 at `end`, which may be the lesser. */
export function ramp(a: Plane, start: number, end: number, into?: Plane): Plane {
  const line = multiplyAdd(a, 1 / (end - start), start / (start - end), into);
  return clamp(line, 0, 1, line);
}

/** Combines planes with `least`, `most` or `add`, into a new one. */
export function fold(planes: Plane[], combine: (a: Plane, b: Operand, into: Plane) => Plane): Plane {
  return planes.slice(1).reduce((all, plane) => combine(all, plane, all), copy(planes[0]!));
}

/** Sums red, green and blue by their `weights`. Gray stays as it is. */
export function weighColours(colours: Plane[], [red, green, blue]: number[], into?: Plane): Plane {
  if (colours.length === 1) return copy(colours[0]!, into);
  const sum = multiply(colours[0]!, red!, into);
  return multiplyAdd(colours[2]!, blue!, multiplyAdd(colours[1]!, green!, sum, sum), sum);
}

/** Gives the brightness of gray or RGB. */
export const brightness = (colours: Plane[], into?: Plane) =>
  weighColours(colours, [0.299, 0.587, 0.114], into);

export const tabulate = (valueAt: (position: number) => number, steps = 1024): Table =>
  Float32Array.from({ length: steps + 1 }, (_, index) => valueAt(index / steps));

export function lookUp(plane: Plane, table: Table, into = newPlane(plane)): Plane {
  const { kernels, floats } = heap();
  withScratch(() => {
    const at = allocate(table.byteLength + 4);
    floats.set(table, at / 4);
    floats[at / 4 + table.length] = 0;
    kernels.lookUp(plane.at, into.at, areaOf(plane), at, table.length - 1);
  });
  return into;
}
