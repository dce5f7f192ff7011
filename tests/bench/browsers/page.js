import { defineModule, sleepAsync, startService } from 'stillstack/threads';

const STOPS = 41;
const tasks = defineModule(new URL('./spinner.js', import.meta.url));

export async function timeStops(bytes) {
  const service = await startService(tasks.makeSpinner, [Uint8Array.from(bytes)]);
  const times = { JavaScript: [], WebAssembly: [] };
  for (const code of Object.keys(times)) {
    for (let stop = 0; stop < STOPS; stop++) {
      let call;
      await new Promise((started) => (call = service.call(code, [started])));
      // The stops fall evenly between two of the worker's looks.
      await sleepAsync(stop);
      const start = performance.now();
      call.stop();
      await service.call('answer', []);
      times[code].push(performance.now() - start);
    }
  }
  return times;
}
