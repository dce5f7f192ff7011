// The serializer that browsers use for channels, stores and blocking joins, against the structured clone.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromBytes, toBytes } from '#out/workers/threads/platform/web-bytes.js';

const copy = (value) => fromBytes(toBytes(value));

test('copies anything as a structured clone does', () => {
  const anything = fc.anything({
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    stringUnit: 'binary',
  });
  const agrees = (value) => void expect(copy(value)).toEqual(structuredClone(value));
  fc.assert(fc.property(anything, agrees), { seed: 1, numRuns: 500 });
  const odd = [
    /a\/b/gi,
    '\ud800',
    Object(1n),
    JSON.parse('{"__proto__":{"a":1}}'),
    Object.assign([1], { key: 2 }),
  ];
  expect(copy(odd)).toEqual(odd);
  expect(0 in copy(Object.assign([], { length: 1 }))).toBe(false);
});

test('keeps cycles, views of one buffer, and errors', () => {
  const { buffer } = Uint8Array.from([1, 2, 3, 4]);
  const value = { views: [new Uint16Array(buffer, 2, 1), new DataView(buffer, 1, 2)], map: new Map() };
  value.map.set(value, new RangeError('outer', { cause: value }));
  const copied = copy(value);
  expect(copied.views).toEqual(value.views);
  expect(copied.views[0].buffer).toBe(copied.views[1].buffer);
  const error = copied.map.get(copied);
  expect(error).toBeInstanceOf(RangeError);
  expect([error.message, error.stack]).toEqual(['outer', value.map.get(value).stack]);
  expect(error.cause).toBe(copied);
});

test('refuses what bytes cannot hold', () => {
  for (const value of [() => {}, new Int32Array(new SharedArrayBuffer(4)), new Blob([])]) {
    expect(() => toBytes({ value })).toThrow(/could not be cloned/);
  }
});
