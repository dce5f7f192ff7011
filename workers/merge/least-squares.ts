export interface Equation {
  terms: number[];
  value: number;
  weight: number;
}

/** The unknowns that fit the equations best. They must be few, and the equations must settle them all. */
export function leastSquares(equations: Equation[], count: number): number[] {
  const rows = Array.from({ length: count }, () => new Float64Array(count + 1));
  for (const { terms, value, weight } of equations) {
    const augmented = [...terms, value];
    rows.forEach((row, index) =>
      augmented.forEach((term, column) => (row[column]! += weight * terms[index]! * term)),
    );
  }
  // The normal equations are positive definite, so elimination needs no pivoting.
  rows.forEach((pivot, index) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[index]! / pivot[index]!;
      pivot.forEach((term, column) => (row[column]! -= factor * term));
    }
  });
  return rows.map((row, index) => row[count]! / row[index]!);
}
