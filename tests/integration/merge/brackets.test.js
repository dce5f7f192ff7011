import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { exiftool, readTags } from '../../support/images.js';
import { mergedPicture, readPicture, rmsBetween, runMerge, saveFrames, SIZE } from '../../support/merging.js';
import { python } from '../../support/microscopy/index.js';
import { texture } from '../../support/scenes.js';
import { lacks } from '../../support/tools.js';

const grain = texture(3, [5, 11]);
const TINT = [1.15, 1, 0.8];
/** Nine stops from left to right. */
const scene = (x, y, channel) => TINT[channel] * 2 ** (-6.5 + (9 * x) / SIZE.width + 0.7 * grain(x, y));
/** More contrast in the middle than sRGB has, as cameras give. */
function cameraCurve(light) {
  const value = Math.min(light, 1) ** (1 / 2.2);
  return 255 * (0.5 * value + 0.5 * value * value * (3 - 2 * value));
}
const STOPS = [0, -2, 2, -4, 3.5];
const shoot = (lightAt, options) =>
  saveFrames(
    STOPS.length,
    (x, y, channel, frame) => cameraCurve(lightAt(x, y, channel, frame) * 2 ** STOPS[frame]),
    { noise: 1, ...options },
  );

const WALKER_AT = [230, 300, 160, 380, 90];
const walkerArea = (frame) => [WALKER_AT[frame] - 12, 50, WALKER_AT[frame] + 12, 110];
const withWalker = (x, y, channel, frame) =>
  Math.abs(x - WALKER_AT[frame]) < 12 && Math.abs(y - 80) < 30
    ? [0.4, 0.02, 0.03][channel]
    : scene(x, y, channel);
const redness = (picture, frame) => picture(WALKER_AT[frame], 80, 0) - picture(WALKER_AT[frame], 80, 1);

describe('exposure fusion', () => {
  test('shows the texture of shadows and highlights, in its own hue, and no seam where a frame ends', async () => {
    const shifts = [
      [0, 0],
      [2, 14],
      [-3, -12],
      [1.5, 9],
      [0, -20],
    ];
    const picture = await mergedPicture(shoot(scene, { shifts }), { kind: 'exposure' });
    for (const left of [10, 240, 470]) {
      const places = Array.from({ length: 1600 }, (_, index) => [
        left + (index % 40),
        60 + Math.floor(index / 40),
      ]);
      const meanOf = (chosen, channel) =>
        chosen.reduce((sum, [x, y]) => sum + picture(x, y, channel), 0) / chosen.length;
      const [light, dark] = [
        places.filter(([x, y]) => grain(x, y) > 0.3),
        places.filter(([x, y]) => grain(x, y) < -0.3),
      ];
      expect(meanOf(light, 1) - meanOf(dark, 1)).toBeGreaterThan(15);
      expect(meanOf(dark, 0)).toBeGreaterThan(meanOf(dark, 2) + 5);
    }
    const covered = await mergedPicture(shoot(scene), { kind: 'exposure' });
    expect(rmsBetween(picture, covered, [10, 0, 380, 160])).toBeLessThan(3);
  });

  test('shows what moved once, as in the reference, unless told not to', async () => {
    const [frames, settings] = [shoot(withWalker), { kind: 'exposure' }];
    const alone = await mergedPicture(
      shoot((x, y, channel) => withWalker(x, y, channel, 0)),
      settings,
    );
    const picture = await mergedPicture(frames, settings);
    const haunted = await mergedPicture(frames, { ...settings, deghost: 0 });
    expect(redness(picture, 0)).toBeGreaterThan(80);
    for (const frame of [1, 2, 3, 4]) expect(rmsBetween(picture, alone, walkerArea(frame))).toBeLessThan(5);
    for (const frame of [1, 2, 4]) expect(rmsBetween(haunted, alone, walkerArea(frame))).toBeGreaterThan(7);
  });

  test('takes the pose of a stroke’s frame', async () => {
    const strokes = [
      {
        frame: 2,
        radius: 70,
        points: [
          [160, 80],
          [230, 80],
        ],
      },
    ];
    const picture = await mergedPicture(shoot(withWalker), { kind: 'exposure' }, { strokes });
    expect(redness(picture, 2)).toBeGreaterThan(80);
    expect(redness(picture, 0)).toBeLessThan(25);
  });

  test('paints a frame that has flare in the tone of its surroundings', async () => {
    const flare = (x, y) => 0.05 * Math.exp(-((x - 150) ** 2 + (y - 80) ** 2) / (2 * 50 ** 2));
    const frames = shoot((x, y, channel, frame) => scene(x, y, channel) + (frame === 2 ? flare(x, y) : 0));
    const strokes = [
      {
        frame: 2,
        radius: 15,
        points: [
          [150, 50],
          [150, 110],
        ],
      },
    ];
    const painted = await mergedPicture(frames, { kind: 'exposure' }, { strokes });
    const plain = await mergedPicture(frames, { kind: 'exposure' });
    expect(rmsBetween(painted, plain, [140, 50, 160, 110])).toBeLessThan(7);
  });

  test('keeps the texture and hue of a lit window at night, and leaves the sky black', async () => {
    const isWindow = (x, y) => Math.abs(x - 250) < 50 && Math.abs(y - 100) < 25;
    const night = (x, y, channel) =>
      y < 40 ? 0 : (isWindow(x, y) ? [5, 3, 0.8][channel] : 0.006) * 2 ** (0.7 * grain(x, y));
    const picture = await mergedPicture(shoot(night), { kind: 'exposure' });
    const places = Array.from({ length: 90 * 40 }, (_, index) => [
      205 + (index % 90),
      80 + Math.floor(index / 90),
    ]);
    const [reds, greens, blues] = [0, 1, 2].map((channel) => places.map(([x, y]) => picture(x, y, channel)));
    expect(Math.max(...reds)).toBeLessThan(252);
    expect(Math.max(...reds) - Math.min(...reds)).toBeGreaterThan(40);
    expect(reds.every((red, at) => red > greens[at] + 10 && greens[at] > blues[at] + 20)).toBe(true);
    expect(rmsBetween(picture, () => 0, [0, 0, SIZE.width, 30])).toBeLessThan(6);
  });

  test('takes no burnt value for movement', async () => {
    // A camera may burn out short of white, and at another value for each colour.
    const limits = [250, 243, 255];
    const frames = saveFrames(STOPS.length, (x, y, channel, frame) => {
      const value = cameraCurve(scene(x, y, channel) * 2 ** STOPS[frame]);
      return Math.min(value, y < 80 ? limits[channel] : 255);
    });
    const picture = await mergedPicture(frames, { kind: 'exposure' });
    const untouched = await mergedPicture(frames, { kind: 'exposure', deghost: 0 });
    expect(rmsBetween(picture, untouched)).toBeLessThan(0.5);
  });

  test('is the same from 12 bits in 16, and turns linear light into a picture', async () => {
    const settings = { kind: 'exposure' };
    const deep = (develop) =>
      saveFrames(STOPS.length, (x, y, channel, frame) => develop(scene(x, y, channel) * 2 ** STOPS[frame]), {
        Samples: Uint16Array,
      });
    const srgb = (light) =>
      light < 0.0031308 ? 12.92 * light : 1.055 * Math.min(light, 1) ** (1 / 2.4) - 0.055;
    const usual = await mergedPicture(
      deep((light) => 65535 * srgb(light)),
      settings,
    );
    expect(
      rmsBetween(
        await mergedPicture(
          deep((light) => 4095 * srgb(light)),
          settings,
        ),
        usual,
      ),
    ).toBeLessThan(1);
    for (const white of [65535, 4095]) {
      const linear = await runMerge(
        deep((light) => white * Math.min(light, 1)),
        { ...settings, linear: true },
      );
      expect(rmsBetween(await readPicture(linear.picture), usual)).toBeLessThan(2);
    }
  });
});

describe.skipIf(lacks('tifffile', 'exiftool', 'exrinfo', '/usr/share/doc/python3-opencv'))('radiance', () => {
  /** In stops, by OpenCV's reading: each block's error in each colour, less the scale that all share. */
  function errorsOf(path, lightAt = scene) {
    const pixels = python(
      `import os; os.environ['OPENCV_IO_ENABLE_OPENEXR'] = '1'
       import cv2; answer(cv2.imread(given, cv2.IMREAD_UNCHANGED)[50:110, :, ::-1].tolist())`.replace(
        /^ +/gm,
        '',
      ),
      path,
    );
    const errors = [0, 1, 2].flatMap((channel) =>
      Array.from({ length: SIZE.width / 20 }, (_, block) => {
        let sum = 0;
        for (let x = 20 * block; x < 20 * block + 20; x++) {
          for (let y = 50; y < 110; y++)
            sum += Math.log2(pixels[y - 50][x][channel] / lightAt(x, y, channel, 0));
        }
        return sum / 1200;
      }),
    );
    const scale = errors.toSorted((a, b) => a - b)[errors.length >> 1];
    return { scale, worst: Math.max(...errors.map((error) => Math.abs(error - scale))) };
  }

  test.each([['light.tif'], ['light.exr'], ['light.exr', 32], ['light.hdr']])(
    'comes back through a camera’s curve within 0.1 stop, as %s %s',
    async (out, bits) => {
      const { picture, warnings } = await runMerge(
        shoot(scene),
        { kind: 'radiance', ev: STOPS },
        { out, bits },
      );
      const { scale, worst } = errorsOf(picture);
      expect(warnings).toEqual([]);
      expect(worst).toBeLessThan(0.1);
      expect(Math.abs(scale)).toBeLessThan(0.1);
      if (out.endsWith('.exr')) {
        // The exit status of exrinfo 3.1.5 is random even for a sound file, so what it prints is judged.
        const { stdout, stderr } = spawnSync('exrinfo', ['-s', '-v', picture], { encoding: 'utf8' });
        expect(stderr).toBe('');
        expect(stdout).toMatch(bits ? /'B': float/ : /'B': half/);
      }
    },
  );

  test('keeps a lamp bright that is burnt out in every frame but a black one', async () => {
    const ev = [0, 2, -16];
    const withLamp = (x, y, channel) => (Math.hypot(x - 100, y - 80) < 20 ? 8 : scene(x, y, channel) / 16);
    const frames = saveFrames(3, (x, y, channel, frame) =>
      frame === 2 ? 0 : cameraCurve(withLamp(x, y, channel) * 2 ** ev[frame]),
    );
    const picture = await mergedPicture(frames, { kind: 'radiance', ev });
    expect(picture(100, 80, 1)).toBeGreaterThan(picture(150, 80, 1) + 100);
  });

  test('takes no light from a hot pixel', async () => {
    const frames = shoot((x, y, channel, frame) =>
      frame === 2 && Math.hypot(x - 100, y - 80) < 1 ? 100 : scene(x, y, channel),
    );
    const settings = { kind: 'radiance', ev: STOPS };
    const [picture, clean] = [
      await mergedPicture(frames, settings),
      await mergedPicture(shoot(scene), settings),
    ];
    expect(Math.abs(picture(100, 80, 1) - clean(100, 80, 1))).toBeLessThan(15);
  });

  test('goes by EXIF, has no ghosts, and says that it is linear', async () => {
    const frames = shoot(withWalker);
    // One frame is brightened by its aperture and sensitivity instead.
    const exposures = ['1/64 8 100', '1/256 8 100', '1/64 5.657 200', '1/1024 8 100', '0.17678 8 100'].map(
      (each) => each.split(' '),
    );
    exiftool(
      ...exposures
        .flatMap(([time, aperture, iso], index) => [
          `-ExposureTime=${time}`,
          `-FNumber=${aperture}`,
          `-ISO=${iso}`,
          '-overwrite_original',
          frames[index].path,
          '-execute',
        ])
        .slice(0, -1),
    );
    const { picture, warnings } = await runMerge(frames, { kind: 'radiance' }, { out: 'light.tif' });
    expect(warnings).toEqual([]);
    expect(errorsOf(picture, withWalker).worst).toBeLessThan(0.2);
    expect(readTags(picture)[0]).toMatchObject({ ProfileDescription: 'Linear sRGB', ISO: 100 });
  });

  test.each([
    ['missing', undefined, /are not all known, so they were estimated: 0\.0, -2\.\d, 2\.\d/],
    ['in the wrong order', STOPS.toReversed(), /do not fit their brightness/],
    ['all alike', STOPS.map(() => 0), /do not fit their brightness/],
  ])('estimates exposures that are %s, and says so', async (_, ev, notice) => {
    const { picture, warnings } = await runMerge(
      shoot(scene),
      { kind: 'radiance', ev },
      { out: 'light.tif' },
    );
    expect(warnings).toEqual([expect.stringMatching(notice)]);
    // Without them, only the camera's contrast is unknown.
    expect(errorsOf(picture).worst).toBeLessThan(1.5);
  });
});
