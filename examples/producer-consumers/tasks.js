export function produce(limit, numbers) {
  for (let number = 2; number <= limit; number++) numbers.send(number);
}

function isPrime(number) {
  for (let divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return true;
}

/** The loop ends once the producer has, and the channel is empty. */
export function keepPrimes(numbers, primes) {
  for (const number of numbers) if (isPrime(number)) primes.send(number);
}
