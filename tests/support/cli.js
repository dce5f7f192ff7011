import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../out/cli/index.js', import.meta.url));

/**
 * Starts `stillstack`. `ended` gives `{ status, signal, stdout, stderr }`; `said(pattern)` resolves once
 * stderr matches, and rejects if the command ends first. Options are those of `spawn`.
 */
export function startCli(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args.map(String)], options);
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) {
    child[name]?.setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  const ended = new Promise((resolve) => {
    child.once('close', (status, signal) => resolve({ status, signal, ...output }));
  });
  const said = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(output.stderr) && resolve();
      child.stderr.on('data', look);
      look();
      void ended.then(() => reject(new Error(`The command never said ${pattern}:\n${output.stderr}`)));
    });
  return { child, ended, said };
}

export const runCli = (args, options) => startCli(args, options).ended;
