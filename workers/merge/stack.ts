// What a way of merging sees. A picture is made tile by tile, so memory depends on neither its size nor the number of
// frames. Whatever reaches farther than a tile is worked out first, on small copies of the frames: the overview.
import type { Rectangle, Size } from '../pixels/geometry/rectangle.js';
import type { Direction } from '../../messages/lights.js';
import type { MergeSettings, Stroke } from '../../messages/merge.js';
import type { Layer } from '../pixels/resample/read-aligned.js';
import type { Sheet } from '../pixels/sheet.js';
import type { Table } from '../pixels/planes/arithmetic.js';
import type { Plane } from '../pixels/planes/heap.js';

export type { Layer, Sheet };

/** The aligned frames, at full size or as the overview. */
export interface Scale extends Size {
  /** Pixels of the reference frame to one of its own. */
  step: number;
  /** So many halvings lead from here to the overview. */
  halvings: number;
  read(frame: number, area: Rectangle): Layer;
}

export interface MergeFrame {
  name: string;
  /** Its exposure in stops from any origin, if that is known. */
  stops?: number;
  /** What `detail` gives where there is only noise. */
  noise: number;
  /** Its lamp's direction has length 1, and is there for the kinds that need it. */
  light?: Direction;
}

export interface Stack {
  settings: MergeSettings;
  strokes: Stroke[];
  frames: MergeFrame[];
  reference: number;
  colours: 1 | 3;
  /** The frames' values are sRGB's encoding of linear light, and no camera's curve has touched them. */
  isExactSrgb: boolean;
  /** Turns the values into light. They are light already if it is absent. */
  toLight?: Table;
  /** How often the frames were halved to make the overview. */
  halvings: number;
  overview: Scale;
  /** Part of the overview of a frame's `detailEnergy` at the levels that are too fine for it. */
  detail(frame: number, area: Rectangle): Plane;
  /** Puts up to four planes of the overview's size aside, for any thread to recall. */
  keep(planes: Plane[]): Sheet;
  /** The part of a sheet that lies under an area of a scale. */
  recall(sheet: Sheet, scale: Scale, area: Rectangle): Plane[];
  /** Throws after a stop, and waits out a pause. */
  check(): void;
  warn(text: string): void;
  /** Ends the merge for a fault of the frames. */
  refuse(text: string): never;
}

/** The planes of a kind's products and of their parts, by the names that it declares. Each is gray or RGB. */
export type Products = Partial<Record<string, Plane[]>>;

export interface Method<Survey> {
  /** It reads no overview. */
  isPointwise?: boolean;
  /** A kind that needs lights says why these cannot serve, or why they serve badly. */
  judgeLights?(lights: Direction[]): { problem?: string; warning?: string };
  /** Pixels at the rim of a rendered area that depend on where it ends. */
  margin(scale: Scale): number;
  /** How many planes of an area's size it holds for each frame, if it needs them all at once. */
  planesPerFrame?(stack: Stack): number;
  /** Gives plain data, which goes to every thread. */
  survey(stack: Stack): Survey;
  /** The area's corner lies on a pixel of the overview. */
  render(stack: Stack, survey: Survey, scale: Scale, area: Rectangle, wanted: string[]): Products;
}
