import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { npm, ROOT, run } from '../../../scripts/setup/run.js';
import { expect, test } from '../../support/electron.js';
import { expectTrueMotions } from './truth.js';

const SOURCES = {
  'the tarball'(folder) {
    npm(['pack', '--pack-destination', folder], { stdio: 'pipe' });
    return `./${readdirSync(folder).find((name) => name.endsWith('.tgz'))}`;
  },
  'a git URL of the last commit': () => `git+${pathToFileURL(join(ROOT, '.'))}`,
};

for (const [name, source] of Object.entries(SOURCES)) {
  test(`installed from ${name}, the command and both libraries work, with types`, ({ folder }) => {
    const here = { cwd: folder, stdio: 'pipe' };
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    npm(['install', '--prefer-offline', '--no-audit', source(folder)], here);
    expect(readdirSync(join(folder, 'node_modules')).filter((name) => /electron/.test(name))).toEqual([]);
    expect(existsSync(join(folder, 'node_modules/stillstack/out/renderer'))).toBe(false);

    const stillstack = (...args) => npm(['exec', '--no', '--', 'stillstack', ...args], here);
    stillstack('sample', 'sample');
    expectTrueMotions(JSON.parse(stillstack('align', '--json', 'sample')).frames, join(folder, 'sample'));

    cpSync(new URL('consumer', import.meta.url), folder, { recursive: true });
    const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
    run(
      process.execPath,
      [compiler, '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts'],
      here,
    );
    const { frames, progress, stopped, sum } = JSON.parse(run(process.execPath, ['main.js'], here));
    expectTrueMotions(frames, join(folder, 'sample'));
    expect(progress.at(-1).done).toBeGreaterThan(progress[0].done);
    expect({ stopped, sum }).toEqual({ stopped: 'AbortError', sum: 5 });
  });
}
