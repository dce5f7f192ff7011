// Turns the words of the command line into values. Their ranges are the business of the settings' schemas.
import { existsSync } from 'node:fs';
import type { Area } from '../../messages/align-settings.js';
import { parseStops } from '../../messages/stops.js';
import { UsageError } from '../exit-status.js';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** The flags that take several numbers, and how many at most. */
const LIST_FLAGS = new Map([
  ['--crop', 4],
  ['--ignore', 4],
  ['--sphere', 3],
]);

export function refuse(flag: string, expected: string, text: string): never {
  throw new UsageError(`${flag} takes ${expected}, not "${text}".`);
}

export function numberFor(flag: string): (text: string) => number {
  return (text) => (NUMBER.test(text) ? Number(text) : refuse(flag, 'a number', text));
}

export function stopsFor(flag: string): (text: string) => number[] {
  return (text) => {
    const stops = parseStops(text);
    return stops?.length
      ? stops
      : refuse(flag, 'numbers with commas between them, such as -2,0,2 or -4/3,0,4/3', text);
  };
}

export function stopFor(flag: string): (text: string) => number {
  return (text) => {
    const stops = parseStops(text);
    return stops?.length === 1 ? stops[0]! : refuse(flag, 'a number of stops, such as 0.5 or -2/3', text);
  };
}

export function countFor(flag: string, most: number): (text: string) => number {
  return (text) =>
    /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most
      ? Number(text)
      : refuse(flag, `a whole number from 1 to ${most}`, text);
}

/**
 * Units are powers of 1024 and a bare number is megabytes, as in Slurm's `--mem`, unless it is large enough
 * to be meant as bytes.
 */
export function bytesFor(flag: string, least: number): (text: string) => number {
  return (text) => {
    const [, amount, unit] = /^(\d+\.?\d*|\.\d+) ?(b|[kmgt](?:i?b)?)?$/.exec(text.toLowerCase()) ?? [];
    const prefix = unit?.[0] ?? (Number(amount) < least ? 'm' : 'b');
    const bytes = Math.round(Number(amount) * 1024 ** 'bkmgt'.indexOf(prefix));
    if (bytes >= least && Number.isSafeInteger(bytes)) return bytes;
    return refuse(flag, `a size such as 800M or 2G, of at least ${least / 2 ** 20}M`, text);
  };
}

export function areaFor(flag: string): (text: string) => Area {
  return (text) => {
    const sides = /^(\d+)[, ]+(\d+)[, ]+(\d+)[, ]+(\d+)$/.exec(text.trim())?.slice(1).map(Number);
    if (!sides) refuse(flag, 'four whole numbers of pixels from 0 (left, top, right, bottom)', text);
    const [left, top, right, bottom] = sides as [number, number, number, number];
    return { left, top, right, bottom };
  };
}

/** Takes the words that are stops from the start of `rest`, as one list. */
function takeStops(rest: string[]): string {
  // A folder may be named like a fraction.
  const isStops = (word: string) =>
    word !== '' && parseStops(word) && !(/[/e]/i.test(word) && existsSync(word));
  const end = rest.findIndex((word) => !isStops(word));
  const words = rest.splice(0, end < 0 ? rest.length : end);
  // Where commas part the values, a space may be that of `1 1/3`.
  return words.join(words.some((word) => /[,;]/.test(word)) ? ' ' : ',');
}

/** Makes one word of `--crop L T R B`, since commander cannot take exactly four and leave the files after them. */
export function joinAreaArguments(words: string[]): string[] {
  const rest = [...words];
  const joined: string[] = [];
  while (rest.length > 0 && rest[0] !== '--') {
    const word = rest.shift()!;
    const sides = word === '--ev' ? [takeStops(rest)].filter(Boolean) : [];
    while (sides.length < (LIST_FLAGS.get(word) ?? 0) && /^[-+]?[\d.][-+\d., ]*$/.test(rest[0] ?? '')) {
      sides.push(...rest.shift()!.split(/[, ]+/).filter(Boolean));
    }
    joined.push(sides.length > 0 ? `${word}=${sides.join(',')}` : word);
  }
  return [...joined, ...rest];
}
