import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { instantiateStoppable, instrument } from '#out/workers/threads/index.js';
import { assemble } from '../../support/assemble-wasm.js';
import { temporaryFolder } from '../../support/folders.js';

/** Large enough to be cached. */
const answering = (answer) =>
  assemble(`(module (memory 8) (data (i32.const 0) "${'x'.repeat(300_000)}")
    (func (export "answer") (result i32) (i32.const ${answer})))`);
const answerOf = async (bytes) => (await instantiateStoppable(bytes)).exports.answer();

afterEach(() => void vi.unstubAllEnvs());

test('instrumented bytes run without the library, and are not rewritten twice', async () => {
  const bytes = instrument(answering(1));
  expect((await WebAssembly.instantiate(bytes)).instance.exports.answer()).toBe(1);
  expect(Buffer.compare(instrument(bytes), bytes)).toBe(0);
});

test('rewritten modules are cached by content, and a damaged entry is made again', async () => {
  const folder = temporaryFolder();
  vi.stubEnv('STILLSTACK_WASM_CACHE', folder);
  expect(await answerOf(answering(1))).toBe(1);
  const entry = join(folder, readdirSync(folder)[0]);
  const [content, { ino }] = [readFileSync(entry), statSync(entry)];
  expect([await answerOf(answering(1)), await answerOf(answering(2))]).toEqual([1, 2]);
  expect([readdirSync(folder).length, statSync(entry).ino]).toEqual([2, ino]);

  truncateSync(entry, 1000);
  expect(await answerOf(answering(1))).toBe(1);
  expect(readFileSync(entry).equals(content)).toBe(true);
});

test('a cache that cannot be written is done without', async () => {
  const file = join(temporaryFolder(), 'file');
  writeFileSync(file, '');
  vi.stubEnv('STILLSTACK_WASM_CACHE', join(file, 'cache'));
  expect(await answerOf(answering(3))).toBe(3);
});
