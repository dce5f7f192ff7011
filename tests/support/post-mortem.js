// What an app was doing when its test failed. A time-out alone does not tell a stuck page from a starved one.
import { readdirSync, readFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { childrenOf } from './processes.js';

const PATIENCE_MS = 5000;

const answerOf = (call) =>
  Promise.race([call.catch((error) => error.message), delay(PATIENCE_MS, 'no answer', { ref: false })]);

function describeThread(folder) {
  const [, name, state] = /\((.*)\) (\S)/.exec(readFileSync(`${folder}/stat`, 'utf8'));
  const [ran, waited] = readFileSync(`${folder}/schedstat`, 'utf8').split(' ');
  const milliseconds = (nanoseconds) => Math.round(nanoseconds / 1e6);
  const place = readFileSync(`${folder}/wchan`, 'utf8');
  return `  ${name}: ${state} in ${place}, ran ${milliseconds(ran)} ms, waited ${milliseconds(waited)} ms for a core`;
}

function describeProcesses(pid) {
  try {
    const type = /--type=([\w-]+)/.exec(readFileSync(`/proc/${pid}/cmdline`, 'utf8'))?.[1] ?? 'main';
    const threads = readdirSync(`/proc/${pid}/task`).map((id) => describeThread(`/proc/${pid}/task/${id}`));
    return [`Process ${pid}, ${type}`, ...threads, ...childrenOf(pid).flatMap(describeProcesses)];
  } catch (error) {
    return [`Process ${pid}: ${error.code}`];
  }
}

/** Starts to listen to a launched app. The function returned resolves to a report. */
export function watchApp(app, page) {
  const { pid, stderr } = app.process();
  const printed = [];
  stderr.on('data', (text) => printed.push(String(text).trimEnd()));
  page.on('pageerror', (error) => printed.push(`Page: ${error.stack}`));
  return async () => {
    const processes = process.platform === 'linux' ? describeProcesses(pid) : [];
    const [main, script, drawing] = await Promise.all(
      [
        app.evaluate(() => 'answers'),
        page.evaluate(() => `answers, and is ${document.visibilityState}`),
        page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => resolve('goes on')))),
      ].map(answerOf),
    );
    const answers = [`Main: ${main}`, `Page: ${script}`, `Drawing: ${drawing}`, `Load: ${loadavg()[0]}`];
    return [...answers, ...printed.slice(-50), ...processes].join('\n');
  };
}
