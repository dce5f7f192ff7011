// A job for the command line or the window: stillstack run examples/count-primes.js 5000000
export default function* countPrimes({ args: [limit = '5000000'], log }) {
  log(`Counting the primes up to ${limit}`);
  const primes = [];
  for (let number = 2; number <= Number(limit); number++) {
    const divisor = primes.find((prime) => number % prime === 0 || prime * prime > number);
    if (!divisor || number % divisor !== 0) primes.push(number);
    // Each yield reports progress, and is a place to pause or stop.
    if (number % 1000 === 0) yield number / Number(limit);
  }
  return primes.length;
}
