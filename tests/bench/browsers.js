// The time from a stop to the next answer in each browser, with and without shared memory.
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { createServer } from 'vite';
import { median } from '#out/workers/align/statistics.js';
import { assemble } from '../support/assemble-wasm.js';
import { BROWSERS, ISOLATION, launch } from '../support/browsers.js';

const root = fileURLToPath(new URL('browsers', import.meta.url));
const bytes = [...assemble('(module (memory 1) (func (export "spin") (loop (br 0))))')];

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}.`);
for (const program of BROWSERS) {
  const browser = await launch(program);
  console.log(await browser.version());
  for (const [kind, headers] of Object.entries({ isolated: ISOLATION, ordinary: {} })) {
    const server = await (
      await createServer({ root, server: { host: '127.0.0.1', port: 0, headers } })
    ).listen();
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls.local[0]);
    const found = await page.evaluate(async (module) => (await import('/page.js')).timeStops(module), bytes);
    for (const [code, times] of Object.entries(found)) {
      const text = `median ${median(times).toFixed(1)} ms, longest ${Math.max(...times).toFixed(1)} ms`;
      console.log(`  ${kind}, ${code}`.padEnd(28) + text);
    }
    await page.close();
    await server.close();
  }
  await browser.close();
}
