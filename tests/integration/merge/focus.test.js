import { describe, expect, test } from 'vitest';
import { mergedPicture, readPicture, rmsBetween, runMerge, saveFrames, SIZE } from '../../support/merging.js';
import { texture } from '../../support/scenes.js';

const [fine, broad] = [texture(1, [2.5, 4]), texture(2, [30])];
const smooth = (x, y, channel) => 110 + 15 * channel + 30 * broad(x, y);
const sharpScene = (x, y, channel) => smooth(x, y, channel) + 45 * fine(x, y);
const bandOf = (x) => Math.min(3, Math.max(0, Math.floor((4 * x) / SIZE.width)));
/** Each frame has the fine texture in a quarter of the picture. */
const inFocus = (x, y, channel, frame) => (bandOf(x) === frame ? sharpScene : smooth)(x, y, channel);

describe.each(['pyramid', 'depth'])('the %s method', (method) => {
  const settings = { kind: 'focus', method };

  test('is sharp everywhere, also across tiles, and maps the depth', async () => {
    const shifts = [
      [0, 0],
      [3.3, -1.5],
      [-2.2, 2.7],
      [-1.5, 0.4],
    ];
    const files = await runMerge(saveFrames(4, inFocus, { shifts }), settings, { depthMap: 'depth.png' });
    const [picture, depth] = [await readPicture(files.picture), await readPicture(files.depthMap)];
    expect(rmsBetween(smooth, sharpScene)).toBeGreaterThan(18);
    for (const band of [0, 1, 2, 3]) {
      expect(rmsBetween(picture, sharpScene, [130 * band + 12, 10, 130 * band + 118, 150])).toBeLessThan(2);
      expect(Math.abs(depth(130 * band + 65, 80) - 85 * band)).toBeLessThan(3);
    }
  });

  test('evens out flicker', async () => {
    const gains = [1, 1.15, 0.88, 1.08];
    const frames = saveFrames(4, (x, y, channel, frame) => gains[frame] * inFocus(x, y, channel, frame));
    expect(rmsBetween(await mergedPicture(frames, settings), sharpScene, [142, 0, 248, 160])).toBeLessThan(
      2.5,
    );
  });

  test('has less noise in a smooth area than a frame has, and no line where a frame ends', async () => {
    const shifts = [
      [0, 0],
      [30, 20],
      [-40, -25],
      [55, -10],
    ];
    const frames = saveFrames(4, smooth, { shifts, noise: 5 });
    const picture = await mergedPicture(frames, settings);
    const noise = rmsBetween(await readPicture(frames[0].path), smooth);
    expect(rmsBetween(picture, smooth, [60, 30, 450, 130])).toBeLessThan(0.8 * noise);
    expect(rmsBetween(picture, smooth, [462, 30, 468, 130])).toBeLessThan(noise);
  });
});

test('hairs that cross at different depths both stay, and a bright edge gets no halo', async () => {
  const profile = (away, isSharp) => (isSharp ? Math.exp(-(away ** 2)) : 0.12 * Math.exp(-((away / 8) ** 2)));
  const edge = (x, isSharp) => 0.5 + 0.5 * Math.tanh((x - 400) / (isSharp ? 0.5 : 10));
  const scene = (x, y, first, second) =>
    40 +
    100 * profile(x - 100, first) +
    100 * profile(y - 80, second) * Number(x < 200) +
    170 * edge(x, first);
  const picture = await mergedPicture(
    saveFrames(2, (x, y, _, frame) => scene(x, y, frame === 0, frame === 1), { noise: 1 }),
    { kind: 'focus' },
  );
  for (const [x, y] of [
    [100, 72],
    [100, 88],
    [92, 80],
    [108, 80],
  ])
    expect(picture(x, y)).toBeGreaterThan(115);
  expect(rmsBetween(picture, () => 40, [370, 0, 396, 160])).toBeLessThan(4);
});

test('a stroke takes its area from its frame, and leaves the rest', async () => {
  const strokes = [
    {
      frame: 0,
      radius: 30,
      points: [
        [420, 80],
        [480, 80],
      ],
    },
  ];
  const picture = await mergedPicture(saveFrames(4, inFocus), { kind: 'focus' }, { strokes });
  expect(rmsBetween(picture, smooth, [420, 65, 480, 95])).toBeLessThan(0.5);
  expect(rmsBetween(picture, sharpScene, [410, 0, 500, 45])).toBeLessThan(2);
});
