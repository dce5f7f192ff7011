import { expect, test } from 'vitest';
import { UNMOVED } from '#out/messages/alignment.js';
import { ONLY_COARSE, PARTS_DISAGREE } from '#out/workers/align/verdict.js';
import { corrected, suggestLocalMotion } from '#out/workers/jobs/align/local/results.js';

const FIELD = { left: 0, top: 0, spacing: 10, columns: 1, x: [1.23456], y: [-0.001] };
const GOOD = { field: FIELD, miss: 0.1, size: 2, unseen: 0 };
const doubted = (weakness) => ({
  ...UNMOVED,
  status: 'doubtful',
  error: 2,
  reason: `${weakness}: it may be 2.0 px off.`,
});

test.each([PARTS_DISAGREE, ONLY_COARSE])('a good field lifts the doubt "%s"', (weakness) => {
  expect(corrected(doubted(weakness), GOOD)).toEqual({
    ...UNMOVED,
    error: expect.closeTo(0.15),
    field: { ...FIELD, x: [1.23], y: [0] },
  });
});

test('it lifts no other doubt', () => {
  const contested = doubted('It matches nearly as well in another place');
  expect(corrected(contested, GOOD)).toMatchObject(contested);
});

test.each([
  [{ miss: 1 }, /^No smooth field.*1\.5 px/],
  [{ unseen: 0.6 }, /^Much of it shows too little.*1\.2 px/],
])('a field that is not well known raises one (%o)', (fault, reason) => {
  expect(corrected(UNMOVED, { ...GOOD, ...fault })).toMatchObject({
    status: 'doubtful',
    reason: expect.stringMatching(reason),
  });
});

test('only the warning that parts disagree suggests local motion', () => {
  const others = [UNMOVED, doubted(ONLY_COARSE)];
  const { frames } = suggestLocalMotion({ frames: [doubted(PARTS_DISAGREE), ...others] });
  expect(frames[0].reason).toMatch(/^Its parts do not agree.*px off\. .*--local/);
  expect(frames.slice(1)).toEqual(others);
});
