/** One number for each of three colours, or for X, Y and Z. */
export type Triple = [number, number, number];
/** Row after row. */
export type ColourMatrix = [Triple, Triple, Triple];

export const triple = (valueAt: (index: 0 | 1 | 2) => number): Triple => [valueAt(0), valueAt(1), valueAt(2)];

export const matrixOf = (valueAt: (row: 0 | 1 | 2, column: 0 | 1 | 2) => number) =>
  ([0, 1, 2] as const).map((row) => triple((column) => valueAt(row, column))) as ColourMatrix;

export const diagonal = (values: Triple) => matrixOf((row, column) => (row === column ? values[row] : 0));

export const applied = (matrix: ColourMatrix, [a, b, c]: Triple) =>
  triple((row) => matrix[row][0] * a + matrix[row][1] * b + matrix[row][2] * c);

/** The last matrix acts first. */
export const product = (...matrices: ColourMatrix[]) =>
  matrices.reduce((a, b) =>
    matrixOf(
      (row, column) =>
        applied(
          a,
          triple((k) => b[k][column]),
        )[row],
    ),
  );

export function inverse(matrix: ColourMatrix): ColourMatrix {
  const at = (row: number, column: number) => matrix[row % 3]![column % 3]!;
  const cofactor = (row: number, column: number) =>
    at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = matrix[0].reduce((sum, value, column) => sum + value * cofactor(0, column), 0);
  return matrixOf((row, column) => cofactor(column, row) / determinant);
}

export const areNear = (a: ColourMatrix, b: ColourMatrix, tolerance: number) =>
  a.every((row, y) => row.every((value, x) => Math.abs(value - b[y]![x]!) < tolerance));
