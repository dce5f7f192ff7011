import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinAreaArguments, stopsFor } from '#out/cli/flags/values.js';
import { formatStops, parseStops } from '#out/messages/stops.js';

test.each([
  ['-2,0,+2', [-2, 0, 2]],
  [' -2 0; 2, ', [-2, 0, 2]],
  ['-1/3, ±0, +2/3, 5/3', [-1 / 3, 0, 2 / 3, 5 / 3]],
  ['-1 1/3, -0, +1 2/3', [-4 / 3, 0, 5 / 3]],
  ['-1-1/3 0 1+1/3', [-4 / 3, 0, 4 / 3]],
  ['−1⅓ −⅔ ½ 2½', [-4 / 3, -2 / 3, 0.5, 2.5]],
  ['1 ⅓, ±0.0', [4 / 3, 0]],
  ['0 1/3, 2/3', [0, 1 / 3, 2 / 3]],
  ['-1 1/3 1', [-1, 1 / 3, 1]],
  ['-1.7, -.3, 0, 0.7, 2.0', [-5 / 3, -1 / 3, 0, 2 / 3, 2]],
  ['-0.7, 0, 0.5', [-0.7, 0, 0.5]],
  ['0, 0.70', [0, 0.7]],
])('the stops %s', (text, stops) => {
  expect(parseStops(text)).toEqual(stops);
});

test.each(['', ',', 'dark', '1/0', '1/250', '±1', '±0.3', '-1+1/3', '1-1/3', '1+4/3', '1.5⅓', '⅓⅓', '⅓2'])(
  '"%s" is no list of stops',
  (text) => expect(() => stopsFor('--ev')(text)).toThrow(/--ev takes numbers/),
);

test.each([
  ['-2|0|2|a.jpg', [-2, 0, 2], ['a.jpg']],
  ['-2,0,2|001.png|3', [-2, 0, 2], ['001.png', '3']],
  ['-2,|0|,|2|.', [-2, 0, 2], ['.']],
  ['-2/3|±0|+⅔|2024/05', [-2 / 3, 0, 2 / 3], ['2024/05']],
  ['-1|1/3|1|2024-05-01', [-1, 1 / 3, 1], ['2024-05-01']],
  ['-1 1/3|0|1 1/3|-v', [-4 / 3, 0, 4 / 3], ['-v']],
  ['-1|1/3,|0,|1|1/3', [-4 / 3, 0, 4 / 3], []],
])('--ev takes its stops from the words %s, and leaves the rest', (words, stops, rest) => {
  const [flag, ...left] = joinAreaArguments(['--ev', ...words.split('|')]);
  expect([parseStops(flag.replace('--ev=', '')), left]).toEqual([stops, rest]);
});

test('stops are shown so that they read back the same', () => {
  expect(formatStops([-4 / 3, 0, 2 / 3, 0.5])).toBe('-1 1/3, 0, 2/3, 0.5');
  const steps = fc.tuple(fc.integer({ min: -40, max: 40 }), fc.constantFrom(1, 2, 3, 7, 10));
  const lists = fc.array(
    steps.map(([count, parts]) => count / parts),
    { maxLength: 3 },
  );
  const property = fc.property(lists, (stops) => void expect(parseStops(formatStops(stops))).toEqual(stops));
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
