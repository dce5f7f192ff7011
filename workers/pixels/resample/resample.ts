import { rangeOf, sampleField } from '../geometry/sample-field.js';
import { bytesOf } from '../../images/byte-source.js';
import { bytesPerPixel, depthOf, FULL_SCALE } from '../../images/samples.js';
import type { Raster } from '../../images/types.js';
import type { Area } from '../../../messages/align-settings.js';
import type { Motion } from '../../../messages/alignment.js';
import { betweenLattices, type Extent, extentThrough } from '../geometry/motion.js';
import {
  ADDRESS,
  FILTERS,
  INTEGER_UNIT,
  resampleKernel,
  SETTING,
  TILE,
  WINDOW_PIXELS,
} from './resample-kernel.js';

export interface Resampling extends Motion {
  source: Raster;
  filter: keyof typeof FILTERS;
  /** Four channels are inks, not RGB and alpha. */
  cmyk?: boolean;
  /** The source's value for white, where that is not its depth's usual one. */
  white?: number;
  /** Called before each tile. */
  check?(): void;
}

/** Rounding in the kernel must not push a pixel out of its window. */
const SLACK = 0.25;

const hasAlpha = (channels: number, cmyk?: boolean) => channels % 2 === 0 && !cmyk;

export function isWholePixelShift({ matrix, field }: Motion): boolean {
  const [[a, b, x], [c, d, y], [g, h, w]] = matrix;
  return (
    !field &&
    [a - 1, b, x - Math.round(x), c, d - 1, y - Math.round(y), g * 1e5, h * 1e5, w - 1].every(
      (value) => Math.abs(value) < 1e-9,
    )
  );
}

/** Leaves a tile's shifts in the kernel's memory, and gives an area that holds its pixels after them. */
function shiftTile({ field }: Resampling, tile: Area): Area {
  if (!field) return tile;
  const { left, top, right, bottom } = tile;
  const [width, height] = [right - left, bottom - top];
  const { x, y } = sampleField(field, { left, top, step: 1, width, height }, resampleKernel().shifts);
  const [across, down] = [rangeOf(x.subarray(0, width * height)), rangeOf(y.subarray(0, width * height))];
  return { left: left + across[0], top: top + down[0], right: right + across[1], bottom: bottom + down[1] };
}

/** The part of the source that a tile shows, or undefined if it shows none. */
function extentOf({ matrix, source }: Resampling, { left, top, right, bottom }: Area): Extent | undefined {
  const image = extentThrough(matrix, [left, top, right - 1, bottom - 1]);
  if (!image) return undefined;
  const extent: Extent = [
    Math.max(-0.5, image[0] - SLACK),
    Math.max(-0.5, image[1] - SLACK),
    Math.min(source.width - 0.5, image[2] + SLACK),
    Math.min(source.height - 0.5, image[3] + SLACK),
  ];
  return extent[0] <= extent[2] && extent[1] <= extent[3] ? extent : undefined;
}

/** Copies an area into the kernel's memory. Past the source's edges, its outermost pixels are repeated. */
function loadWindow(source: Raster, { left, top, right, bottom }: Area): void {
  const { bytes } = resampleKernel();
  const from = bytesOf(source.samples);
  const pixelBytes = source.channels * source.samples.BYTES_PER_ELEMENT;
  const [first, end] = [Math.max(left, 0), Math.min(right, source.width)];
  for (let y = top, to = ADDRESS.window; y < bottom; y++) {
    const row = Math.min(Math.max(y, 0), source.height - 1) * source.width;
    const [start, stop] = [(row + first) * pixelBytes, (row + end) * pixelBytes];
    for (let x = left; x < first; x++) to += from.copy(bytes, to, start, start + pixelBytes);
    to += from.copy(bytes, to, start, stop);
    for (let x = end; x < right; x++) to += from.copy(bytes, to, stop - pixelBytes, stop);
  }
}

/** Tells the kernel how the source's values become the target's. Gives whether it is to work on floats. */
function setConversion({ source, cmyk, white }: Resampling, target: Raster): boolean {
  const { settings } = resampleKernel();
  const [from, to] = [white ?? FULL_SCALE[depthOf(source.samples)], FULL_SCALE[depthOf(target.samples)]];
  const [alphaIn, alphaOut] = [hasAlpha(source.channels, cmyk), hasAlpha(target.channels, cmyk)];
  const floats = alphaIn || depthOf(source.samples) !== 'uint8';
  // Left premultiplied, a picture that loses its alpha lies on black.
  const unit = alphaIn && !alphaOut ? from : floats ? 1 : INTEGER_UNIT;
  settings.fill(0).fill(to / from / unit, SETTING.gain, SETTING.gain + 4);
  if (alphaOut && !alphaIn) settings[SETTING.bias + target.channels - 1] = to;
  if (cmyk) settings[SETTING.border + 3] = to;
  settings[SETTING.opaque] = from;
  return floats;
}

/** Leaves the tile in the kernel's memory, unless it needs more of the source than fits there. */
function renderTile(resampling: Resampling, tile: Area, target: Raster): boolean {
  const { source, matrix, filter, cmyk } = resampling;
  const { taps } = FILTERS[filter];
  const extent = extentOf(resampling, shiftTile(resampling, tile));
  const [left, top, right, bottom] = (extent ?? [0, 0, 0, 0]).map(Math.floor) as Extent;
  // A position may round up to the next pixel, hence one more than the taps.
  const [width, height] = [right - left + taps + 1, bottom - top + taps + 1];
  if (width * height > WINDOW_PIXELS) return false;
  const [x, y] = [left + 1 - taps / 2, top + 1 - taps / 2];
  loadWindow(source, { left: x, top: y, right: x + width, bottom: y + height });

  const kernel = resampleKernel();
  const floats = setConversion(resampling, target);
  const { channels, samples } = source;
  const alphaOf = hasAlpha(channels, cmyk) ? channels : 0;
  if (floats) {
    kernel.widen(
      ADDRESS.window,
      ADDRESS.floats,
      width * height * channels,
      samples.BYTES_PER_ELEMENT,
      alphaOf,
    );
  }
  // Measured from the corners of the tile and the window, coordinates are small enough for 32-bit floats.
  const local = betweenLattices({ matrix }, { ...tile, step: 1 }, { left, top, step: 1 });
  kernel.settings.set(local.matrix.flat(), SETTING.matrix);
  const bounds = extent?.map((value, index) => value - (index % 2 ? top : left));
  kernel.settings.set(bounds ?? [1, 1, 0, 0], SETTING.bounds);
  const from = floats ? [ADDRESS.floats, 4 * width * channels] : [ADDRESS.window, width * channels];
  const premultiplied = alphaOf > 0 && target.channels === channels;
  const size = [tile.right - tile.left, tile.bottom - tile.top];
  kernel.resample(
    ...(resampling.field ? [ADDRESS.shiftsX, ADDRESS.shiftsY] : [0, 0]),
    ...[ADDRESS.settings, ADDRESS[filter], ADDRESS.scratch, taps].concat(from, channels),
    floats,
    premultiplied,
    ...[ADDRESS.tile].concat(size, target.channels, target.samples.BYTES_PER_ELEMENT),
  );
  return true;
}

function halves(tile: Area): Area[] {
  const { left, top, right, bottom } = tile;
  const [x, y] = [(left + right) >> 1, (top + bottom) >> 1];
  return right - left > bottom - top
    ? [
        { ...tile, right: x },
        { ...tile, left: x },
      ]
    : [
        { ...tile, bottom: y },
        { ...tile, top: y },
      ];
}

/** Resampling would give the same values, but for the colours under transparent pixels and beside NaN. */
function copyShifted(
  { source, matrix }: Resampling,
  target: Raster,
  origin: { left: number; top: number },
): void {
  const [left, top] = [origin.left + Math.round(matrix[0][2]), origin.top + Math.round(matrix[1][2])];
  const [first, end] = [Math.max(left, 0), Math.min(left + target.width, source.width)];
  const pixelBytes = source.channels * source.samples.BYTES_PER_ELEMENT;
  const [from, to] = [bytesOf(source.samples), bytesOf(target.samples).fill(0)];
  for (let y = Math.max(top, 0); first < end && y < Math.min(top + target.height, source.height); y++) {
    const at = ((y - top) * target.width + first - left) * pixelBytes;
    from.copy(to, at, (y * source.width + first) * pixelBytes, (y * source.width + end) * pixelBytes);
  }
}

/**
 * Fills `target` with the part of the reference frame that starts at `origin`, as the source shows it. The
 * target may have another depth, and may gain or lose alpha. What the source does not cover is black, and
 * transparent if there is alpha.
 */
export function resample(
  resampling: Resampling,
  target: Raster,
  origin: { left: number; top: number },
): void {
  const { source, cmyk, check } = resampling;
  const depth = depthOf(target.samples);
  if (
    isWholePixelShift(resampling) &&
    !cmyk &&
    depth === depthOf(source.samples) &&
    source.channels === target.channels
  ) {
    return copyShifted(resampling, target, origin);
  }
  const { bytes } = resampleKernel();
  const to = bytesOf(target.samples);
  const pixelBytes = bytesPerPixel({ depth, channels: target.channels });
  const fill = (tile: Area): void => {
    check?.();
    if (!renderTile(resampling, tile, target)) return halves(tile).forEach(fill);
    const rowBytes = (tile.right - tile.left) * pixelBytes;
    for (let y = tile.top, from = ADDRESS.tile; y < tile.bottom; y++, from += rowBytes) {
      bytes.copy(
        to,
        ((y - origin.top) * target.width + tile.left - origin.left) * pixelBytes,
        from,
        from + rowBytes,
      );
    }
  };
  const [right, bottom] = [origin.left + target.width, origin.top + target.height];
  for (let top = origin.top; top < bottom; top += TILE.height) {
    for (let left = origin.left; left < right; left += TILE.width) {
      fill({
        left,
        top,
        right: Math.min(left + TILE.width, right),
        bottom: Math.min(top + TILE.height, bottom),
      });
    }
  }
}
