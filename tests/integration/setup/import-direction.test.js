import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../../scripts/setup/run.js';
import { temporaryFolder } from '../../support/folders.js';

const MAY_IMPORT = {
  renderer: ['messages'],
  preload: ['messages', 'electron'],
  main: ['stack', 'messages', 'electron'],
  cli: ['stack', 'messages'],
  stack: ['workers/jobs', 'workers/images', 'messages'],
  'workers/jobs': [
    'workers/align',
    'workers/pixels',
    'workers/images',
    'workers/threads',
    'workers/kernels',
    'messages',
  ],
  'workers/align': ['workers/pixels', 'workers/kernels'],
  'workers/pixels': ['workers/images', 'workers/threads', 'workers/kernels', 'messages'],
  'workers/images': ['workers/kernels', 'messages'],
  'workers/threads': [],
  'workers/kernels': [],
  messages: [],
};
const TARGETS = [...Object.keys(MAY_IMPORT), 'electron'];

/** Lints a tree with one file for each import, and returns the imports that the linter let through. */
function allowedImports(imports, statement) {
  const tree = temporaryFolder();
  copyFileSync(join(ROOT, '.oxlintrc.json'), join(tree, '.oxlintrc.json'));
  imports.forEach(([from, to], index) => {
    const specifier = to === 'electron' ? to : `${posix.relative(`${from}/feature`, to)}/module.js`;
    mkdirSync(join(tree, from, 'feature'), { recursive: true });
    writeFileSync(join(tree, from, 'feature', `${index}.ts`), statement(specifier));
  });
  const linter = [join(ROOT, 'node_modules/oxlint/bin/oxlint'), '--format=json'];
  const { diagnostics } = JSON.parse(spawnSync(process.execPath, linter, { cwd: tree }).stdout);
  const refused = diagnostics
    .filter(({ code, severity }) => code.includes('no-restricted-imports') && severity === 'error')
    .map(({ filename }) => Number(/(\d+)\.ts$/.exec(filename)[1]));
  return imports.filter((_, index) => !refused.includes(index));
}

test.each([
  ['import', (specifier) => `import { value } from '${specifier}';\nvalue();\n`],
  ['export from', (specifier) => `export { value } from '${specifier}';\n`],
  ['import()', (specifier) => `export const module = import('${specifier}');\n`],
])('the linter lets `%s` point one way only', (_, statement) => {
  const imports = Object.keys(MAY_IMPORT).flatMap((from) =>
    TARGETS.filter((to) => to !== from).map((to) => [from, to]),
  );
  const expected = imports.filter(([from, to]) => MAY_IMPORT[from].includes(to));
  expect(allowedImports(imports, statement).map(String)).toEqual(expected.map(String));
});

test('the folders of jobs do not import each other in a circle', () => {
  const root = join(ROOT, 'workers/jobs');
  const imports = new Map();
  for (const file of readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
    const path = file.replaceAll('\\', '/');
    const [from] = path.split('/');
    for (const [, specifier] of readFileSync(join(root, file), 'utf8').matchAll(/'(\.\.?\/[^']+)\.js'/g)) {
      const [to] = posix.join(path, '..', `${specifier}.ts`).split('/');
      if (to !== from && to !== '..') imports.set(from, new Set(imports.get(from)).add(to));
    }
  }
  const circleFrom = (trail) =>
    [...(imports.get(trail.at(-1)) ?? [])].flatMap((next) =>
      trail.includes(next) ? [[...trail, next].join(' > ')] : circleFrom([...trail, next]),
    );
  expect(imports.get('engine').size).toBeGreaterThan(5);
  expect(circleFrom(['engine'])).toEqual([]);
});
