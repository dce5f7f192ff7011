import { expect, test } from 'vitest';
import { placeWindow } from '../../../main/window/placement.ts';

const SCREEN = { x: 0, y: 30, width: 1920, height: 1050 };

test('a first window is centred', () => {
  expect(placeWindow(undefined, SCREEN)).toEqual({ x: 280, y: 115, width: 1360, height: 880 });
});

test('a window from a screen that is gone comes back within reach', () => {
  const saved = { x: 2500, y: -900, width: 1200, height: 1400 };
  expect(placeWindow(saved, SCREEN)).toEqual({ x: 720, y: 30, width: 1200, height: 1050 });
});

test('a screen smaller than the least size wins', () => {
  const small = { x: 0, y: 0, width: 800, height: 600 };
  expect(placeWindow(undefined, small)).toEqual(small);
});
