import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openProject } from '#out/stack/project/open.js';
import { newProject } from '#out/stack/project/project.js';
import { readProject } from '#out/stack/project/read.js';
import { saveProject } from '#out/stack/project/save.js';
import { currentSolve, withSolve } from '#out/stack/project/solve.js';
import { temporaryFolder } from '../../support/folders.js';
import { savedProject } from './support.js';

const RUNS = { seed: 7, numRuns: 250 };

/** Whatever loads must be usable: it can be saved again, and has the true result or none. */
async function checkContents(contentsOf) {
  const { path, alignment } = await savedProject(temporaryFolder());
  const seen = { loaded: 0, refused: 0 };
  const property = fc.asyncProperty(contentsOf(readFileSync(path)), async (content) => {
    writeFileSync(path, content);
    const opened = await readProject(path).catch((error) => error);
    if (opened instanceof Error) {
      seen.refused++;
      expect(opened.name).toBe('InputError');
      expect(opened.message).toContain(path);
    } else {
      seen.loaded++;
      expect([undefined, alignment]).toContainEqual(currentSolve(opened)?.alignment);
      await saveProject(path, opened);
    }
  });
  await fc.assert(property, RUNS);
  return seen;
}

function placesIn(value, place = []) {
  const children = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return children.flatMap(([key, child]) => [[...place, key], ...placesIn(child, [...place, key])]);
}

test('any bytes and any JSON get a clear error', async () => {
  const seen = await checkContents(() => fc.oneof(fc.uint8Array(), fc.json()));
  expect(seen.loaded).toBe(0);
});

test('a project with any bytes changed, lost or added loads or gets a clear error', async () => {
  const seen = await checkContents((bytes) =>
    fc
      .tuple(fc.nat(bytes.length), fc.nat(3), fc.string({ maxLength: 2, unit: 'binary-ascii' }))
      .map(([at, lost, added]) =>
        Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + lost)]),
      ),
  );
  expect(Math.min(seen.loaded, seen.refused)).toBeGreaterThan(10);
});

test('a project with any value in any place loads or gets a clear error', async () => {
  const awkward = fc.constantFrom(undefined, '', '\0', '..', 'x'.repeat(5000), -1, 1e300, '__proto__');
  const seen = await checkContents((bytes) =>
    fc
      .tuple(
        fc.constantFrom(...placesIn(JSON.parse(bytes))),
        fc.oneof(fc.jsonValue(), awkward, fc.nat(9), fc.string()),
      )
      .map(([place, value]) => {
        const stored = JSON.parse(bytes);
        place.slice(0, -1).reduce((parent, key) => parent[key], stored)[place.at(-1)] = value;
        return JSON.stringify(stored);
      }),
  );
  expect(Math.min(seen.loaded, seen.refused)).toBeGreaterThan(10);
});

test('a checkpoint nested beyond the stack gets a clear error', async () => {
  const { path } = await savedProject(temporaryFolder());
  const state = '['.repeat(100_000) + ']'.repeat(100_000);
  const checkpoint = `"checkpoint": {"version": 1, "state": ${state}}, "checksum"`;
  writeFileSync(path, readFileSync(path, 'utf8').replace('"checksum"', checkpoint));
  await expect(openProject(path)).rejects.toThrow(/damaged.*nested too deeply/);
});

test('any file names and checkpoint numbers come back exactly', async () => {
  const folder = temporaryFolder();
  const name = fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => !/[/\\\0]|^\.\.?$/.test(text));
  const numbers = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0));
  const property = fc.asyncProperty(fc.array(name), numbers, async (names, state) => {
    const frames = names.map((each) => ({ path: join(folder, each) }));
    const project = withSolve(newProject({ frames }), [], { checkpoint: { version: 1, state } });
    await saveProject(join(folder, 'p.stillstack'), project);
    expect(await readProject(join(folder, 'p.stillstack'))).toEqual(project);
  });
  await fc.assert(property, { ...RUNS, numRuns: 50 });
});
