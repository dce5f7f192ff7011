import { areaOf, grow, intersect, whole, type Rectangle, type Size } from '../pixels/geometry/rectangle.js';
import {
  compose,
  fromLevel,
  IDENTITY,
  invert,
  mapBounds,
  mapPoint,
  type Transform,
} from './geometry/transform.js';

/** What the user wants aligned, in pixels of the reference frame. */
export interface Selection {
  crop?: Rectangle | undefined;
  ignore: Rectangle[];
  /** 0 where a pixel is ignored. */
  mask?: (Size & { allowed: Uint8Array }) | undefined;
}

/** What is ignored bleeds into the contrast around it, so a rim of this many pixels goes too. */
const IGNORED_RIM = 2;

/** Film edges and vignettes lie along a frame's rim, and do not move with the scene. */
const RIM_SHARE = 0.03;

function withoutRim(size: Size): Rectangle {
  return grow(whole(size), -Math.floor(RIM_SHARE * Math.min(size.width, size.height)));
}

/** A selection as seen from the frame in whose pixels a group is aligned. */
export class WorkingArea {
  readonly bounds: Rectangle;
  readonly isCropped: boolean;
  readonly #size: Size;
  readonly #selection: Selection;
  readonly #toReference: Transform;

  constructor(size: Size, selection: Selection, fromReference: Transform = IDENTITY) {
    const wanted = selection.crop && mapBounds(fromReference, selection.crop);
    const crop = wanted && intersect(wanted, whole(size));
    // A long series can drift right out of the crop; the frame is all there is then.
    const isInView = crop && areaOf(crop) >= areaOf(wanted) / 4;
    this.bounds = isInView ? crop : withoutRim(size);
    this.isCropped = Boolean(isInView);
    this.#size = size;
    this.#selection = selection;
    this.#toReference = invert(fromReference);
  }

  uncropped(): WorkingArea {
    return new WorkingArea(this.#size, { ...this.#selection, crop: undefined }, invert(this.#toReference));
  }

  /** Whether anything may be ignored in a rectangle of a pyramid level. */
  mayIgnore(rectangle: Rectangle, level: number): boolean {
    return this.#selection.mask !== undefined || this.#ignoredNear(rectangle, level).length > 0;
  }

  /** Zeroes the ignored pixels among the weights of a rectangle of a pyramid level. */
  clearIgnored(rectangle: Rectangle, level: number, weights: Float32Array): void {
    if (!this.mayIgnore(rectangle, level)) return;
    const toReference = compose(this.#toReference, fromLevel(level));
    const ignored = this.#ignoredNear(rectangle, level);
    const rim = IGNORED_RIM * 2 ** level;
    for (let row = 0; row < rectangle.height; row++) {
      for (let column = 0; column < rectangle.width; column++) {
        const { x, y } = mapPoint(toReference, rectangle.left + column, rectangle.top + row);
        const isIgnored =
          this.#isMasked(x - rim, y - rim) ||
          this.#isMasked(x + rim, y - rim) ||
          this.#isMasked(x - rim, y + rim) ||
          this.#isMasked(x + rim, y + rim) ||
          ignored.some(
            ({ left, top, width, height }) => x >= left && y >= top && x < left + width && y < top + height,
          );
        if (isIgnored) weights[row * rectangle.width + column] = 0;
      }
    }
  }

  #ignoredNear(rectangle: Rectangle, level: number): Rectangle[] {
    if (this.#selection.ignore.length === 0) return [];
    const seen = mapBounds(compose(this.#toReference, fromLevel(level)), rectangle);
    return this.#selection.ignore
      .map((ignored) => grow(ignored, IGNORED_RIM * 2 ** level))
      .filter((ignored) => areaOf(intersect(ignored, seen)) > 0);
  }

  #isMasked(x: number, y: number): boolean {
    const { mask } = this.#selection;
    if (!mask) return false;
    const column = Math.min(Math.max(Math.round(x), 0), mask.width - 1);
    const row = Math.min(Math.max(Math.round(y), 0), mask.height - 1);
    return mask.allowed[row * mask.width + column] === 0;
  }
}
