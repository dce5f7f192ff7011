import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { align } from '#out/stack/library.js';
import { temporaryFolder } from '../../support/folders.js';
import { sharedSample, worstDistance } from '../../support/stacks.js';

const sample = sharedSample();

test('aligns a folder, reporting progress', async () => {
  const shares = [];
  const result = await align(sample.directory, { onProgress: ({ done }) => shares.push(done) });
  expect(result.frames.map(({ file, status }) => [file, status])).toEqual(
    sample.files.map((file) => [file, 'aligned']),
  );
  const found = result.frames.map(({ matrix }) => matrix);
  expect(worstDistance(found, sample.matrices, sample)).toBeLessThan(0.5);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBeCloseTo(1);
});

test('takes a reference by name, and saves copies', async () => {
  const directory = temporaryFolder();
  const result = await align(sample.files, { reference: 'frame-03.jpg', save: { directory, format: 'png' } });
  expect(result.reference).toBe(2);
  expect(result.written).toContain(join(directory, 'frame-03.png'));
  expect(readdirSync(directory).filter((name) => name.endsWith('.png'))).toHaveLength(sample.files.length);
});

test("rejects with the signal's reason", async () => {
  const controller = new AbortController();
  const reason = new Error('enough');
  const options = { signal: controller.signal, onProgress: () => controller.abort(reason) };
  await expect(align(sample.files, options)).rejects.toBe(reason);
  await expect(align(sample.files, options)).rejects.toBe(reason);
});

test('rejects with what the progress callback threw', async () => {
  const onProgress = () => JSON.parse('{');
  await expect(align(sample.files, { onProgress })).rejects.toThrow(SyntaxError);
});

test.each([
  [{ model: 'elastic' }, /options\.model/],
  [{ treads: 2 }, /treads/],
  [{ crop: { left: 0, top: 0, right: 9000, bottom: 90 } }, /320/],
])('refuses %j', async (options, message) => {
  const error = { name: 'InputError', message: expect.stringMatching(message) };
  await expect(align(sample.files, options)).rejects.toMatchObject(error);
});

test('works in a one-line script, which then ends by itself', async () => {
  const script = `import { align } from 'stillstack'; console.log((await align(process.argv[1])).frames.length)`;
  const args = ['--input-type=module', '-e', script, sample.directory];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  expect(stdout.trim()).toBe(String(sample.files.length));
});
