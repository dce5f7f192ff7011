import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError } from '../../images/errors.js';
import { formatLightFile } from '../../images/light-file.js';
import { makeDirectory, writeAtomically } from '../../images/write-atomically.js';
import { defineModule } from '../../threads/modules.js';
import type { JobContext } from '../job-context.js';
import { lightInFrame } from '../../../messages/lights.js';
import type { Sample, SampleRequest } from '../../../messages/sample.js';
import { transformsAsJson } from '../../../messages/transforms.js';
import { drift } from './cells.js';
import { lampFor } from './light.js';
import { breathe } from './scenes.js';
import { shake } from './shake.js';
import { allocateSurface } from './surface.js';

const FRAMES = { light: 12, focus: 8, bracket: 3, burst: 9, microscopy: 12 };
const EXTENSIONS = { jpeg: 'jpg', png: 'png', tiff: 'tif' };

const tasks = defineModule<typeof import('./sample-tasks.js')>(new URL('./sample-tasks.js', import.meta.url));

export async function sampleJob(
  { pool, token, report }: JobContext,
  request: SampleRequest,
): Promise<Sample> {
  const {
    kind = 'light',
    width = 960,
    height = 720,
    frames = FRAMES[kind],
    seed = 1,
    format = kind === 'microscopy' ? 'tiff' : 'jpeg',
    withLights = kind === 'light' && request.width === undefined,
  } = request;
  const motionOf = (frame: number) => {
    if (kind === 'microscopy') return drift(frame, height);
    const shaken = shake(frame, width, height, seed);
    return kind === 'focus' ? breathe(shaken, { frame, frames }, width, height) : shaken;
  };
  const matrices = request.matrices ?? Array.from({ length: frames }, (_, frame) => motionOf(frame));
  const digits = Math.max(2, String(matrices.length).length);
  const names = matrices.map(
    (_, frame) => `frame-${String(frame + 1).padStart(digits, '0')}.${EXTENSIONS[format]}`,
  );
  const directory = resolve(request.directory);
  const paths = names.map((name) => join(directory, name));

  // The truth is written first: it marks the frames beside it as this sample's own, also after a stop.
  const truthPath = join(directory, 'truth.json');
  const status = 'aligned' as const;
  const rows = names.map((file, frame) => ({
    file,
    width,
    height,
    matrix: matrices[frame]!,
    status,
    error: 0,
  }));
  const truth = transformsAsJson(rows, 0);
  const isOurs = request.overwrite || (await readFile(truthPath, 'utf8').catch(() => '')) === truth;
  const lightPath = join(directory, 'lights.lp');
  const lights = formatLightFile(
    names.map((path, frame) => {
      const [x, y, z] = lampFor(frame);
      return { path, direction: lightInFrame([x, -y, z], matrices[frame]!).map((value) => value.toFixed(6)) };
    }),
  );
  // A user may have written lights of their own beside an earlier sample.
  const hasOtherLights =
    withLights && !request.overwrite && (await readFile(lightPath, 'utf8').catch(() => lights)) !== lights;
  const taken = hasOtherLights
    ? lightPath
    : !isOurs && [truthPath, ...paths].find((path) => existsSync(path));
  if (taken) throw new InputError(`${taken} exists and is not part of the sample. Choose another folder.`);
  await makeDirectory(directory);
  await writeAtomically(truthPath, truth);
  if (withLights) await writeAtomically(lightPath, lights);

  let finished = 0;
  const advance = () =>
    report({ type: 'progress', stage: 'Rendering', done: finished++ / (paths.length + 1) });
  advance();
  const surface = allocateSurface(width, height, matrices, seed);
  const rendering = token.child();
  const options = { token: rendering };
  try {
    const parts = kind === 'microscopy' ? 0 : pool.threads;
    await Promise.all(
      Array.from({ length: parts }, (_, part) => pool.spawn(tasks.carve, [surface, part, parts], options)),
    );
    advance();
    await Promise.all(
      paths.map(async (path, frame) => {
        const shot = { frame, frames: paths.length, motion: matrices[frame]! };
        await pool.spawn(tasks.writeFrame, [surface, kind, shot, path, format, withLights], options);
        report({ type: 'file-written', path });
        advance();
      }),
    );
  } finally {
    rendering.stop();
  }
  return { frames: paths.map((path) => ({ path })), matrices, width, height };
}
