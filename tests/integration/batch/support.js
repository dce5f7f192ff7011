import { join } from 'node:path';
import { runCli } from '../../support/cli.js';
import { temporaryFolder } from '../../support/folders.js';
import { sharedSample } from '../stack/support.js';

/** Gives a function that makes a temporary folder with a small stack at each of the given paths. */
export function studioMaker() {
  const copySample = sharedSample();
  return (...stacks) => {
    const root = temporaryFolder();
    for (const stack of stacks) copySample(join(root, stack));
    return root;
  };
}

export async function batch(cwd, ...words) {
  return summaryOf(await runCli(['batch', ...words, '--json'], { cwd }));
}

export function summaryOf(ended) {
  const { stacks } = JSON.parse(ended.stdout);
  return { ...ended, stacks, statuses: stacks.map(({ status }) => status) };
}
