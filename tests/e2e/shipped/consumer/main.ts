// A user's program. The test compiles it against the installed package, runs it and reads what it prints.
import { align, type Progress } from 'stillstack';
import { defineModule, spawn } from 'stillstack/threads';

const progress: Progress[] = [];
const { frames } = await align('sample', {
  signal: new AbortController().signal,
  onProgress: (step) => progress.push(step),
});

const controller = new AbortController();
const stopped = await align('sample', {
  signal: controller.signal,
  onProgress: () => controller.abort(),
}).catch((error: Error) => error.name);

const tasks = defineModule<typeof import('./tasks.js')>(new URL('./tasks.js', import.meta.url));
const sum: number = await spawn(tasks.add, [2, 3]);

console.log(JSON.stringify({ frames, progress, stopped, sum }));

export function refusedByTheTypes() {
  // @ts-expect-error There is no such model.
  void align('sample', { model: 'elastic' });
  // @ts-expect-error `add` takes numbers.
  void spawn(tasks.add, ['2', 3]);
}
