// Colours are changed as square roots of light, since there a straight way to gray keeps the hue that the eye sees.
import {
  add,
  complement,
  divide,
  fold,
  least,
  mix,
  most,
  multiply,
  multiplyAdd,
  type Operand,
  squareRoot,
  subtract,
} from '../../pixels/planes/arithmetic.js';
import type { Plane } from '../../pixels/planes/heap.js';

/** A colour that is too bright for the screen pales by this share of what would keep its luminance. */
const PALING = 0.6;
/** This keeps a divisor above zero. */
const TINY = 1e-6;

/** Gives the factor by which `withShoulder` bends light, where `bend` is 1 less the inverse square of its peak. */
function shoulderGain(light: Plane, gain: Plane, bend: Operand): Plane {
  const bent = multiply(light, gain);
  multiplyAdd(multiply(bent, bent, bent), bend, 1, bent);
  return divide(gain, squareRoot(bent, bent), bent);
}

/**
 * Brightens `light` and its luminance `gray` by `gain`, and leaves their roots in place. The highlights roll off by
 * their brightest colour, so that none clips.
 */
export function brighten(light: Plane[], gray: Plane, gain: Plane, bend: Operand): void {
  const top = fold(light, most);
  const fitting = shoulderGain(top, gain, bend);
  const wanted = multiply(shoulderGain(gray, gain, bend), gray);
  for (const plane of [...light, gray, top]) squareRoot(multiply(plane, fitting, plane), plane);
  const lack = most(subtract(squareRoot(wanted, wanted), gray, wanted), 0, wanted);
  const paling = divide(lack, multiplyAdd(subtract(top, gray, fitting), 1 / PALING, TINY, fitting), lack);
  for (const plane of [...light, gray]) mix(plane, top, paling, plane);
}

/** Works in place, and gives gray at -1. Colours gain ever less as they near the edge of the gamut. */
export function saturate(roots: Plane[], gray: Plane, amount: number): void {
  if (amount === 0 || roots.length === 1) return;
  for (const plane of roots) subtract(plane, gray, plane);
  let gain: Operand = 1 + amount;
  if (amount > 0) {
    const [above, below] = [fold(roots, most), fold(roots, least)];
    divide(complement(gray), most(above, TINY, above), above);
    divide(gray, most(multiply(below, -1, below), TINY, below), below);
    const room = most(add(least(above, below, above), -1, above), 0, above);
    gain = multiplyAdd(divide(room, add(room, amount, below), room), amount, 1, room);
  }
  for (const plane of roots) multiplyAdd(plane, gain, gray, plane);
}
