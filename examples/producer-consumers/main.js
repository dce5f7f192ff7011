// One thread produces numbers and three look for primes among them: node examples/producer-consumers/main.js
import { channel, defineModule, scope } from 'stillstack/threads';

const tasks = defineModule(new URL('./tasks.js', import.meta.url));
const [sendNumbers, numbers] = channel(64);
const [sendPrimes, primes] = channel(64);

const count = await scope(async ({ spawn }) => {
  spawn(tasks.produce, [10_000, sendNumbers]);
  for (let consumer = 0; consumer < 3; consumer++) spawn(tasks.keepPrimes, [numbers, sendPrimes]);
  // The tasks have handles of their own. These would keep the channels open for ever.
  for (const end of [sendNumbers, numbers, sendPrimes]) end.close();

  const found = [];
  for await (const prime of primes) found.push(prime);
  return found.length;
});
console.log(`${count} primes`);
