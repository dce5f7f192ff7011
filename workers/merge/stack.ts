// What a way of merging sees. A picture is made tile by tile, so memory depends on neither its size nor the number of
// frames. Whatever reaches farther than a tile is worked out first, on small copies of the frames: the overview.
import type { Rectangle, Size } from '../pixels/geometry/rectangle.js';
import type { Direction } from '../../messages/lights.js';
import type { MergeSettings, Stroke } from '../../messages/merge.js';
import type { Table } from '../pixels/planes/arithmetic.js';
import type { Plane } from '../pixels/planes/heap.js';

/** Part of an aligned frame, from 0 to 1 unless it holds floats. The planes are the reader's to change. */
export interface Layer {
  colours: Plane[];
  /** How much of each pixel the frame has, from 0 to 1. It has all if this is absent. */
  cover?: Plane;
}

/** The aligned frames, at full size or as the overview. */
export interface Resolution extends Size {
  /** Pixels of the reference frame to one of its own. */
  step: number;
  /** From this resolution to the overview. */
  halvings: number;
  read(frame: number, area: Rectangle): Layer;
}

/** Up to four planes of the overview's size that were put aside, for any thread to recall. */
export type Sheet = object;

export interface FrameFacts {
  name: string;
  /** Its exposure in stops from any origin, if that is known. */
  stops?: number;
  /** What `detail` gives where there is only noise. */
  noise: number;
  /** Of length 1, for the kinds that need it. */
  light?: Direction;
  /** For normals: turns its values into light, unless they are that already. */
  toLight?: Table;
}

export interface Stack {
  settings: MergeSettings;
  strokes: Stroke[];
  frames: FrameFacts[];
  reference: number;
  colours: 1 | 3;
  /** The frames' values are sRGB's encoding of linear light, and no camera's curve has touched them. */
  isExactSrgb: boolean;
  /** The value at which the frames clip, before any encoding. */
  white: number;
  /** How often the frames were halved to make the overview. */
  halvings: number;
  overview: Resolution;
  /** Part of the overview of a frame's `detailEnergy` at the levels that are too fine for it. */
  detail(frame: number, area: Rectangle): Plane;
  keep(planes: Plane[]): Sheet;
  /** The part of a sheet that lies under an area of a resolution. */
  recall(sheet: Sheet, resolution: Resolution, area: Rectangle): Plane[];
  /** Throws after a stop, and waits out a pause. */
  check(): void;
  warn(text: string): void;
  /** Ends the merge for a fault of the frames. */
  refuse(text: string): never;
}

/** The pictures that a merge can give. Each is gray or RGB. */
export interface Products {
  picture: Plane[];
  depthMap?: Plane[];
  albedo?: Plane[];
  /** What heights are built from: the slope across, the slope down and the albedo. */
  height?: Plane[];
  /** A PTM's coefficients as bytes over 255: of u², v² and uv, and of u, v and 1. Its colours are the picture. */
  quadratic?: Plane[];
  linear?: Plane[];
}

export interface Method<Survey> {
  /** Pixels at the rim of a rendered area that depend on where it ends. */
  margin(resolution: Resolution): number;
  /** How many planes of an area's size it holds for each frame, if it needs them all at once. */
  planesPerFrame?(stack: Stack): number;
  /** Gives plain data, which goes to every thread. */
  survey(stack: Stack): Survey;
  /** The area's corner lies on a pixel of the overview. */
  render(
    stack: Stack,
    survey: Survey,
    resolution: Resolution,
    area: Rectangle,
    wanted: (keyof Products)[],
  ): Products;
}
