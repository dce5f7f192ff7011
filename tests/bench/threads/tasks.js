let kept = false;

export function nothing() {}

/** Whether an earlier call on this thread left its mark. */
export const isKept = () => kept;

export function spin({ started, token }) {
  kept = true;
  Atomics.store(started, 0, 1);
  for (;;) token?.check();
}

/** Takes from a few to a few hundred steps, so that equal shares would not be equal work. */
export function collatz(start) {
  let steps = 0;
  for (let value = start; value > 1; steps++) value = value % 2 === 0 ? value / 2 : 3 * value + 1;
  return steps;
}
