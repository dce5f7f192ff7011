import type { Values } from '../../messages/inspect.js';

const COLOURS = { 1: ['#d8d8d8'], 3: ['#ff3b30', '#2fd158', '#3d6bff'] } as Record<number, string[]>;

export const formatValue = (value: number) =>
  String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));

/** Heights are roots of the counts, so that the few clipped pixels show beside the many. */
export function Histogram({ histogram, range }: Values) {
  const bins = histogram[0]!.length;
  const tallest = Math.max(1, ...histogram.flat());
  const outline = (counts: number[]) =>
    `M0 1${counts.map((count) => `V${1 - Math.sqrt(count / tallest)}h1`).join('')}V1z`;
  return (
    <figure className="histogram" aria-label="Histogram">
      <svg viewBox={`0 0 ${bins} 1`} preserveAspectRatio="none" aria-hidden>
        {histogram.map((counts, colour) => (
          <path key={colour} d={outline(counts)} fill={COLOURS[histogram.length]?.[colour] ?? '#808080'} />
        ))}
      </svg>
      <figcaption className="row numeric">
        <span className="grow">{formatValue(range[0])}</span>
        <span>{formatValue(range[1])}</span>
      </figcaption>
    </figure>
  );
}
