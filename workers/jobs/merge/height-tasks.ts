import { quantile } from '../../merge/planes/ranks.js';
import { analyseRows, type HeightField, type Span } from '../../merge/surface/integrate.js';
import { readSamples, type Sheet, writeSamples } from '../../pixels/sheet.js';

export { solveColumns, synthesiseRows } from '../../merge/surface/integrate.js';

/** Below this share of the bright parts' albedo, such as on a black cloth, slopes are noise and fade to level. */
const DARK_SHARE = 0.02;
const BRIGHT_RANK = 0.98;
const SAMPLED_ROWS = 32;

/** Each pixel's slope across, slope down and albedo. */
const readRow = (slopes: Sheet, top: number) =>
  readSamples(slopes, { left: 0, top, width: slopes.width, height: 1 });

export function darkAlbedo(slopes: Sheet): number {
  const albedos = Array.from({ length: SAMPLED_ROWS }, (_, index) =>
    readRow(slopes, Math.floor(((index + 0.5) * slopes.height) / SAMPLED_ROWS)).filter(
      (_, at) => at % 3 === 2,
    ),
  );
  return (
    DARK_SHARE *
    quantile(
      albedos.flatMap((row) => [...row]),
      BRIGHT_RANK,
    )
  );
}

export function analyseSlopes(field: HeightField, rows: Span, slopes: Sheet, dark: number): void {
  analyseRows(field, rows, (y) => {
    const samples = readRow(slopes, y);
    const [across, down] = [new Float32Array(field.width), new Float32Array(field.width)];
    for (let x = 0; x < field.width; x++) {
      const strength = (samples[3 * x + 2]! ** 2) ** 2;
      const trust = strength && strength / (strength + dark ** 4);
      across[x] = trust * samples[3 * x]!;
      down[x] = trust * samples[3 * x + 1]!;
    }
    return { across, down };
  });
}

/** Floats count pixels from the lowest point, and integers span all their values. */
export function storeHeights(
  field: HeightField,
  [from, to]: Span,
  target: Sheet,
  lowest: number,
  range: number,
): void {
  const heights = field.values.subarray(from * field.width, to * field.width);
  const samples =
    target.depth === 'float32'
      ? heights.map((height) => height - lowest)
      : new Uint16Array(heights.map((height) => (65535 * (height - lowest)) / (range || 1) + 0.5));
  writeSamples(target, { left: 0, top: from, width: field.width, height: to - from }, samples);
}
