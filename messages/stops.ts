// The command line and the window read exposures alike, and as cameras show them.

const GLYPHS: Record<string, string> = { '⅓': '1/3', '⅔': '2/3', '½': '1/2' };
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** Only the steps that cameras have count, so that a folder such as 2024/05 is no fraction. */
const FRACTION = /^([-+]?)(\d{1,2})\/([23468])$/;
const MIXED = /^([-+]?)([1-9]\d?)([-+]|\s+)([1-7])\/([23468])$/;
/** Cameras round thirds to one decimal. */
const ROUNDED_THIRD = /^[-+]?(\d+|\d*\.[037])$/;

function valueOf(word: string): number {
  if (DECIMAL.test(word)) return Number(word);
  const fraction = FRACTION.exec(word);
  if (fraction) return Number(fraction[1]! + fraction[2]!) / Number(fraction[3]);
  const [, sign, whole, joint, above, below] = MIXED.exec(word) ?? [];
  // -1+1/3 could mean -4/3 or -2/3.
  if (joint === (sign === '-' ? '+' : '-') || Number(above) >= Number(below)) return NaN;
  return ((sign === '-' ? -1 : 1) * (Number(whole) * Number(below) + Number(above))) / Number(below);
}

/**
 * The stops in a list, or nothing if a part of it is no number. `1 1/3` is one value where it stands alone
 * between commas; in a list with only spaces it is two.
 */
export function parseStops(text: string): number[] | undefined {
  const words = text
    .replace(/[−–]/g, '-')
    .replace(/±(?=0(\.0+)?([\s,;]|$))/g, '')
    .split(/[,;]/)
    .flatMap((item) => {
      const spelled = (part: string) =>
        part.replace(
          /(\d?)([⅓⅔½])/g,
          (_, digit: string, glyph: string) => `${digit && `${digit} `}${GLYPHS[glyph]}`,
        );
      const whole = spelled(item.trim());
      return MIXED.test(whole) ? [whole] : (item.match(/\S+/g) ?? []).map(spelled);
    });
  const areThirds = words.every((word) => ROUNDED_THIRD.test(word));
  // Adding zero turns -0 into 0.
  const stops = words.map(valueOf).map((value) => (areThirds ? Math.round(3 * value) / 3 : value) + 0);
  return stops.some(Number.isNaN) ? undefined : stops;
}

function formatStop(value: number): string {
  const thirds = Math.round(3 * Math.abs(value));
  if (thirds % 3 === 0 || thirds / 3 !== Math.abs(value)) return String(value);
  return `${value < 0 ? '-' : ''}${thirds > 3 ? `${Math.floor(thirds / 3)} ` : ''}${thirds % 3}/3`;
}

/** The text that `parseStops` reads as these very values. */
export function formatStops(stops: number[]): string {
  const words = stops.map(formatStop);
  const text = words.join(', ');
  // A second decimal keeps tenths from being read as thirds.
  return words.every((word) => ROUNDED_THIRD.test(word)) ? text.replace(/\.\d/g, '$&0') : text;
}
