import type { Pointer } from '../../kernels/align.js';
import { areaOf, grow, rectangleAtLevel } from '../../pixels/geometry/rectangle.js';
import {
  atLevel,
  centreOf,
  compose,
  mapBounds,
  translation,
  turnAbout,
  type Point,
  type Transform,
} from '../geometry/transform.js';
import { centred, DETAIL_PIXELS, levelWithin, type Group } from '../group.js';
import { preparePatches } from '../patches.js';
import type { Solver } from '../solver.js';
import { Correlator } from './correlator.js';

/** How many pixels of the area a search looks at. */
export const ROUGH_SEARCH = 6000;
export const COARSE_SEARCH = 22_000;
export const FINE_SEARCH = DETAIL_PIXELS;

/** Turns and zooms are tried in steps that move the area's rim by this many pixels. */
const RIM_STEP = 3;
/** In a frame's template all placed frames together weigh this much, and its next neighbour 1 more. */
const STACK_WEIGHT = 2;

export interface Match {
  pose: Transform;
  /** Of the correlation's peak, in standard deviations. */
  height: number;
}

/** Matches frames against a template of those placed so far, at about so many `pixels` of the area. */
export class Matcher {
  /** The turn in radians, and the zoom as a logarithm, between two poses worth trying. */
  readonly step: number;
  /** How far apart two such poses are, in full-resolution pixels. */
  readonly precision: number;
  readonly placed: number[] = [];
  readonly #solver: Solver;
  readonly #places: number[];
  readonly #level: number;
  readonly #centre: Point;
  readonly #correlator: Correlator;
  readonly #patches: Pointer;
  readonly #spectra: Pointer;
  readonly #weights: Pointer;
  readonly #template: Pointer;
  readonly #candidate: Pointer;

  /** Frames with a pose in `known` are placed. It uses the solver's arena, so only the newest one works. */
  constructor(solver: Solver, group: Group, known: (Transform | undefined)[], pixels: number) {
    const { frames, area } = group;
    const arena = solver.arena.rest();
    const level = levelWithin(group, pixels);
    this.step = RIM_STEP / (Math.sqrt(areaOf(rectangleAtLevel(area.bounds, level))) / 2);
    this.precision = RIM_STEP * 2 ** level;
    this.#solver = solver;
    this.#places = group.places;
    this.#level = level;
    this.#centre = centreOf(area.bounds);
    this.#correlator = new Correlator(solver.heap, arena, area, level);
    const { spectrumBytes, grid } = this.#correlator;
    const reach = grow(grid, Math.min(grid.width, grid.height) >> 1);
    const wanted = known.map((pose, frame) => ({
      frame,
      rectangle: mapBounds(atLevel(pose ?? centred(group, frame), level), reach),
    }));
    this.#patches = preparePatches(solver, arena, frames, level, wanted);
    this.#spectra = arena.take(frames.length * spectrumBytes);
    this.#weights = arena.take(frames.length * 4);
    this.#template = arena.take(spectrumBytes);
    this.#candidate = arena.take(spectrumBytes);
    known.forEach((pose, frame) => pose && this.place(frame, pose));
  }

  place(frame: number, pose: Transform): void {
    const spectrum = this.#spectra + this.placed.length * this.#correlator.spectrumBytes;
    this.#correlator.describe(this.#patches, frame, atLevel(pose, this.#level), spectrum);
    this.placed.push(frame);
  }

  /** Makes the template of all placed frames, in which this frame's neighbours count most. */
  aimAtStack(frame: number): void {
    const gap = (other: number) => this.#places[frame]! - this.#places[other]!;
    this.#aim((other) => STACK_WEIGHT / this.placed.length + 1 / gap(other) ** 2);
  }

  aimAtFrame(placed: number): void {
    this.#aim((other) => Number(other === placed));
  }

  /** The best shift of a frame against the template, once turned and zoomed from `start` about the area's centre. */
  match(frame: number, start: Transform, turn: number, logZoom = 0): Match {
    this.#solver.threads.check();
    const pose = compose(start, turnAbout(this.#centre, turn, Math.exp(logZoom)));
    this.#correlator.describe(this.#patches, frame, atLevel(pose, this.#level), this.#candidate);
    const { x, y, height } = this.#correlator.findShift(this.#candidate, this.#template);
    const scale = 2 ** this.#level;
    return { pose: compose(pose, translation(x * scale, y * scale)), height };
  }

  #aim(weightOf: (other: number) => number): void {
    const { floats, kernels } = this.#solver.heap;
    floats.set(this.placed.map(weightOf), this.#weights / 4);
    const length = this.#correlator.spectrumBytes / 4;
    kernels.multiply(this.#weights, this.#spectra, 1, this.placed.length, length, this.#template);
  }
}
