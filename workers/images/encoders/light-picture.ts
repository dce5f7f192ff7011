import type { Gamut } from '../colour/gamut.js';

/** Linear light to be written, as gray or RGB with or without alpha. Its rows are made when they are asked for. */
export interface LightPicture {
  width: number;
  height: number;
  channels: number;
  gamut: Gamut;
  render(top: number, rows: number): Float32Array;
}
