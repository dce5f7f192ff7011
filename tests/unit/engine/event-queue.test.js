import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { EventQueue } from '#out/workers/jobs/engine/event-queue.js';

const progress = (done, stage = 'Solving') => ({ type: 'progress', stage, done });
const log = (text) => ({ type: 'log', level: 'info', text });

let delivered;
let queue;
beforeEach(() => {
  vi.useFakeTimers();
  delivered = [];
  queue = new EventQueue((event) => delivered.push(event));
});
afterEach(() => vi.useRealTimers());

test('a burst of progress is thinned to its first and its newest', () => {
  for (let step = 0; step <= 1000; step++) queue.push(progress(step / 1000));
  expect(delivered).toEqual([progress(0)]);
  vi.runAllTimers();
  expect(delivered).toEqual([progress(0), progress(1)]);
});

test('other events are all kept, and none overtakes an earlier one', () => {
  const events = [progress(0), log('a'), progress(0.1), log('b'), progress(0.2), log('c')];
  for (const event of events) queue.push(event);
  vi.runAllTimers();
  expect(delivered).toEqual(events.toSpliced(2, 1));
});

test('a new stage is told at once, after the end of the one before', () => {
  const events = [progress(0, 'Loading'), progress(0.5, 'Loading'), progress(0.5, 'Solving')];
  for (const event of events) queue.push(event);
  expect(delivered).toEqual(events);
});

test('closing delivers what waits, and leaves no timer and no later event', () => {
  queue.push(progress(0));
  queue.push(progress(1));
  queue.close();
  queue.push(log('late'));
  expect(delivered).toEqual([progress(0), progress(1)]);
  expect(vi.getTimerCount()).toBe(0);
});
