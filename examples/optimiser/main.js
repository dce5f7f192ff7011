// Stops an endless WebAssembly optimiser three times, and goes on each time from where it was:
//   npx asc examples/optimiser/tour.ts -O -o tour.wasm
//   node examples/optimiser/main.js tour.wasm
import { readFile } from 'node:fs/promises';
import { defineModule, isStopped, startService } from 'stillstack/threads';

const tasks = defineModule(new URL('./tasks.js', import.meta.url));
const optimiser = await startService(tasks.loadOptimiser, [await readFile(process.argv[2])]);
console.log(`At the start: ${(await optimiser.call('length', [])).toFixed(1)}`);

for (const timeoutMs of [10, 50, 250]) {
  try {
    await optimiser.call('improve', [Infinity], { timeoutMs });
  } catch (error) {
    if (!isStopped(error)) throw error;
  }
  console.log(`After ${timeoutMs} ms more: ${(await optimiser.call('length', [])).toFixed(1)}`);
}
await optimiser.stop();
