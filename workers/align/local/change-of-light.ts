/** This many frames span the ways that light can change. With more, what the others do not explain is mostly noise. */
const SPANNING_FRAMES = 5;
/** The share of a tile that each further frame explains by chance. */
export const CHANCE_PER_FRAME = 0.006;

/**
 * For each frame, the share of a tile in which light makes it differ from the others: what their plain mean does not
 * explain, but some mixture of them does or might. Matrices have `side` columns, and `precision` is the inverse of
 * `gram` plus `ridge`.
 */
export function changeOfLight(
  gram: Float32Array,
  precision: Float32Array,
  ridge: number,
  frames: number,
  side: number,
): number[] {
  const rows = Array.from({ length: frames }, (_, i) => {
    let sum = 0;
    for (let j = 0; j < frames; j++) sum += gram[i * side + j]!;
    return sum;
  });
  const total = rows.reduce((sum, row) => sum + row);
  const noiseShare = Math.max(1 - SPANNING_FRAMES / frames, 0);
  return rows.map((row, i) => {
    const own = gram[i * (side + 1)]!;
    const byMean = Math.max(row - own, 0) ** 2 / (own * (total - 2 * row + own));
    let squares = 0;
    for (let j = 0; j < frames; j++) squares += precision[i * side + j]! ** 2;
    const ownPrecision = precision[i * (side + 1)]!;
    const residual = (ownPrecision - ridge * squares) / ownPrecision ** 2;
    const unexplained = residual / own / (1 - CHANCE_PER_FRAME * frames);
    const share = 1 - byMean - noiseShare * unexplained;
    return share > 0 ? Math.min(share, 1) : 0;
  });
}
