// Runs each page's code blocks from top to bottom in a folder of its own. CONTRIBUTING.md tells how to write them.
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../../../scripts/setup/run.js';
import { makeSample } from '../../support/sample.js';

const FENCE = /^( *)```(\w*) *(.*)\n([^]*?)^\1```$/gm;
const RUNNERS = {
  sh: ['bash', '-euo', 'pipefail'],
  js: [process.execPath],
};
const NOT_CODE = ['text', 'ts', 'json', 'csv', 'c', 'mermaid'];

const DOCS = fs.readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS.map((name) => `docs/${name}`)];
const read = (page) => fs.readFileSync(join(ROOT, page), 'utf8');

const blocksOf = (page) =>
  [...read(page).matchAll(FENCE)].map(([, indent, language, note, code]) => ({
    language,
    file: /^file=(\S+)$/.exec(note)?.[1],
    manual: note === 'manual',
    code: code.replaceAll(new RegExp(`^${indent}`, 'gm'), ''),
  }));
const isRun = ({ language, file, manual }) => language in RUNNERS && !file && !manual;

/** GitHub's anchors for a page's headings. */
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('%s links to what exists, and labels its blocks', (page) => {
  const prose = read(page).replace(FENCE, '');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !fs.existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
  const unknown = ({ language, file }) => !file && !(language in RUNNERS) && !NOT_CODE.includes(language);
  expect(blocksOf(page).filter(unknown)).toEqual([]);
});

describe.skipIf(process.platform === 'win32')('the commands and code of', () => {
  let scratch;

  beforeAll(async () => {
    scratch = fs.mkdtempSync(join(tmpdir(), 'stillstack-docs-'));
    await makeSample(join(scratch, 'sample'), { width: 320, height: 240, frames: 5 });
    fs.mkdirSync(join(scratch, 'node_modules/.bin'), { recursive: true });
    fs.symlinkSync(ROOT, join(scratch, 'node_modules/stillstack'));
    for (const path of ['node_modules/sql.js', 'node_modules/.bin/asc'])
      fs.symlinkSync(join(ROOT, path), join(scratch, path));
    const launcher = `#!/bin/sh\nexec "${process.execPath}" "${join(ROOT, 'out/cli/index.js')}" "$@"\n`;
    fs.writeFileSync(join(scratch, 'node_modules/.bin/stillstack'), launcher, { mode: 0o755 });
  });
  afterAll(() => fs.rmSync(scratch, { recursive: true }));

  test.each(PAGES.filter((page) => blocksOf(page).some(isRun)))('%s run', async (page) => {
    const cwd = fs.mkdtempSync(join(scratch, 'page-'));
    for (const stack of ['photos', 'stacks/coin', 'stacks/tablet']) {
      fs.cpSync(join(scratch, 'sample'), join(cwd, stack), { recursive: true });
    }
    fs.cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
    fs.writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
    const PATH = [join(scratch, 'node_modules/.bin'), join(ROOT, 'node_modules/.bin'), process.env.PATH];
    const env = { ...process.env, PATH: PATH.join(delimiter), npm_config_offline: 'true' };

    for (const [index, block] of blocksOf(page).entries()) {
      const file = block.file ?? `block-${index + 1}.${block.language}`;
      fs.writeFileSync(join(cwd, file), block.code);
      if (!isRun(block)) continue;
      const [program, ...args] = RUNNERS[block.language];
      await expect(
        promisify(execFile)(program, [...args, file], { cwd, env }),
        block.code,
      ).resolves.toBeDefined();
    }
  });
});
