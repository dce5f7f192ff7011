import { defineModule, parallelFor } from 'stillstack/threads';

const self = defineModule(import.meta.url);

export function body() {}

export function emptyLoops(times, shared) {
  for (let time = 0; time < times; time++) parallelFor(self.body, 16, [shared]);
}
