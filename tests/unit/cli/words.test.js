import fc from 'fast-check';
import { expect, test } from 'vitest';
import { areaFor, bytesFor, joinAreaArguments } from '#out/cli/flags/values.js';
import { plainText } from '#out/cli/plain-text.js';
import { progressLine } from '#out/cli/progress-line.js';

test.each([
  ['--crop 1 2 30 40 a.png', '--crop=1,2,30,40 a.png'],
  ['--crop 1,2,30,40 5 6', '--crop=1,2,30,40 5 6'],
  ['--crop 1, 2, 30, 40 001.png', '--crop=1,2,30,40 001.png'],
  ['--crop 1 2 30 001.png', '--crop=1,2,30 001.png'],
  ['--ignore -1 2 3 4 -v', '--ignore=-1,2,3,4 -v'],
  ['-- --crop 1 2 3 4', '-- --crop 1 2 3 4'],
])('the sides of an area become one word: %s', (typed, joined) => {
  expect(joinAreaArguments(typed.split(' '))).toEqual(joined.split(' '));
});

test.each(['1,2,3', '1,2,3,4,5', '-1,2,3,4', '1.5,2,3,4', ''])('"%s" is no area', (text) => {
  expect(() => areaFor('--crop')(text)).toThrow(/--crop takes four/);
});

test.each([
  ['2G', 2 ** 31],
  ['1.5gb', 1.5 * 2 ** 30],
  ['512 MiB', 2 ** 29],
  ['512', 2 ** 29],
  ['536870912B', 2 ** 29],
  ['536870912', 2 ** 29],
])('%s of memory', (text, bytes) => {
  expect(bytesFor('--memory', 2 ** 26)(text)).toBe(bytes);
});

test.each(['', 'lots', '-1G', '0', '1K', '2GG', '1e99T'])('"%s" is no amount of memory', (text) => {
  expect(() => bytesFor('--memory', 2 ** 26)(text)).toThrow(/--memory takes a size/);
});

test('plain text has no control character, and keeps the meaning of JSON', () => {
  const unit = fc.integer({ min: 0, max: 0x2100 }).map((code) => String.fromCharCode(code));
  const nasty = fc.oneof(unit, fc.constantFrom('\x1b', '\x7f', '\x9b', '\r', '\u202e'));
  fc.assert(
    fc.property(fc.string({ unit: nasty }), (text) => {
      expect(plainText(text)).not.toMatch(/[\p{Cc}\u202e]/u);
      expect(JSON.parse(plainText(JSON.stringify(text)))).toBe(text);
    }),
    { seed: 1 },
  );
  expect(plainText('Café 写真.jpg')).toBe('Café 写真.jpg');
});

test('the progress line tells the time left, and fits a narrow terminal', () => {
  expect(progressLine('Loading', 0.25, 10, 80)).toMatch(/^█{6}░{18} +25% +Loading, 30 s left$/);
  expect(progressLine('Loading', 0.25, 10, 20)).toHaveLength(19);
});
