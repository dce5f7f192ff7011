import { expect, test } from 'vitest';
import { UNMOVED } from '#out/messages/alignment.js';
import { doubtful } from '#out/workers/align/verdict.js';
import { corrected, suggestLocalMotion } from '#out/workers/jobs/align/local/results.js';

const FIELD = { left: 0, top: 0, spacing: 10, columns: 1, x: [1.23456], y: [-0.001] };
const GOOD = { field: FIELD, miss: 0.1, size: 2, unseen: 0 };
const doubted = (cause) => ({ ...UNMOVED, ...doubtful(cause, 2) });

test.each(['parts-disagree', 'only-coarse'])('a good field lifts the doubt "%s"', (cause) => {
  expect(corrected({ ...doubted(cause), reason: 'Any words.' }, GOOD)).toEqual({
    ...UNMOVED,
    error: expect.closeTo(0.15),
    field: { ...FIELD, x: [1.23], y: [0] },
  });
});

test('it lifts no other doubt', () => {
  const contested = doubted('ambiguous');
  expect(corrected(contested, GOOD)).toMatchObject(contested);
});

test.each([
  [{ miss: 1 }, /^No smooth field.*1\.5 px/, 'field-misfits'],
  [{ unseen: 0.6 }, /^Much of it shows too little.*1\.2 px/, 'field-unseen'],
])('a field that is not well known raises one (%o)', (fault, reason, cause) => {
  expect(corrected(UNMOVED, { ...GOOD, ...fault })).toMatchObject({
    status: 'doubtful',
    reason: expect.stringMatching(reason),
    cause,
  });
});

test('only the warning that parts disagree suggests local motion', () => {
  const others = [UNMOVED, doubted('only-coarse')];
  const { frames } = suggestLocalMotion({ frames: [doubted('parts-disagree'), ...others] });
  expect(frames[0].reason).toMatch(/^Its parts do not agree.*px off\. .*--local/);
  expect(frames.slice(1)).toEqual(others);
});
