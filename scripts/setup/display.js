import { spawn } from 'node:child_process';
import { ensurePrograms } from './debian.js';
import { SetupError } from './run.js';

export const hasDisplay = () =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Where there is no display, starts Xvfb for the life of this process and points DISPLAY at it. */
export async function ensureDisplay() {
  if (hasDisplay()) return;
  ensurePrograms(['Xvfb'], 'to test without a display');
  const args = ['-displayfd', '1', '-screen', '0', '1920x1200x24', '-nolisten', 'tcp', '-noreset'];
  const server = spawn('Xvfb', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  process.once('exit', () => server.kill());
  const number = await new Promise((resolve, reject) => {
    server.stdout.once('data', resolve);
    server.once('exit', (status) => reject(new SetupError(`Xvfb ended with exit status ${status}.`)));
  });
  server.stdout.unref();
  server.unref();
  process.env.DISPLAY = `:${String(number).trim()}`;
}
