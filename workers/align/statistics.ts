export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[values.length >> 1]! + sorted[(values.length - 1) >> 1]!) / 2;
}
