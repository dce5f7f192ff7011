// Where a stack's lights come from: an `.lp` file, or a sphere in the frames.
import { dirname, relative } from 'node:path';
import { frameName, type FrameSource } from '../messages/frames.js';
import type { Direction, Lights, Sphere } from '../messages/lights.js';
import { InputError } from '../workers/images/errors.js';
import { formatLightFile, type Light, lightsOf, readLightFile } from '../workers/images/light-file.js';
import { writeText } from './outputs/text-file.js';
import type { Run } from './run.js';
import type { Stack } from './stack.js';

/** By their names if the file names every frame, and else in order, as for a sphere in a series of its own. */
function match(path: string, frames: FrameSource[], listed: Light[]): Light[] {
  const named = lightsOf(
    frames.map((frame) => frame.path),
    listed,
  );
  const isNamed = (lights: typeof named): lights is Light[] =>
    lights.every(Boolean) && new Set(lights).size === frames.length;
  if (isNamed(named)) return named;
  checkCount(path, frames, listed);
  const misplaced = frames.find(
    ({ page }, index) => page === undefined && named[index] && named[index]!.path !== listed[index]!.path,
  );
  if (misplaced) {
    throw new InputError(
      `${path} names only some of the frames, and has ${frameName(misplaced)} in another place than they do.`,
    );
  }
  return listed;
}

function checkCount(path: string, frames: FrameSource[], { length }: Light[]): void {
  if (length === frames.length) return;
  throw new InputError(
    `${path} has ${length} lights, but there are ${frames.length} frames. To merge just the frames that it names, give it as the input.`,
  );
}

/** The frames' lights from a file. Only the stack's own may hold more, since frames can be left out of a stack. */
export async function readLights(
  path: string,
  { frames, lightFile }: Pick<Stack, 'frames' | 'lightFile'>,
): Promise<Direction[]> {
  const listed = await readLightFile(path);
  if (path !== lightFile) checkCount(path, frames, listed);
  return match(path, frames, listed).map((light, index) => {
    const direction = light.direction.map(Number) as Direction;
    const length = Math.hypot(...direction);
    if (length > 0 && length < Infinity) return direction;
    throw new InputError(`${path} gives ${frameName(frames[index]!)} a light without a direction.`);
  });
}

export async function checkSphere(run: Run, { frames, settings }: Stack, sphere: Sphere): Promise<void> {
  if (settings.reference === 'auto')
    throw new InputError('A sphere is given in pixels of the reference frame, so that cannot be auto.');
  await run.job('check-sphere', { frame: frames[settings.reference] ?? frames[0]!, sphere });
}

/** The lights that are known before aligning. A sphere's are not. */
export async function knownLights(
  run: Run,
  stack: Stack,
  file?: string,
  sphere?: Sphere,
): Promise<Lights | undefined> {
  if (file && sphere)
    throw new InputError(`Take the lights either from ${file} or from a sphere, not from both.`);
  if (!file && stack.lights?.every((light) => light !== undefined)) return stack.lights;
  if (sphere) return void (await checkSphere(run, stack, sphere));
  const path = file ?? stack.lightFile;
  if (path) return readLights(path, stack);
  throw new InputError(
    `The lights of ${stack.frames[0]!.path} and the other frames are unknown. Give an .lp file that lists them (--lights), or a shiny sphere that they show (--sphere).`,
  );
}

/** Lists the frames that have a light, by paths from the file's folder. */
export function writeLights(
  path: string,
  frames: FrameSource[],
  lights: Lights,
  mustBeNew?: boolean,
): Promise<void> {
  const lines = lights.flatMap((light, index) =>
    light
      ? {
          path: relative(dirname(path), frames[index]!.path),
          direction: light.map((value) => value.toFixed(6)),
        }
      : [],
  );
  return writeText(path, formatLightFile(lines), mustBeNew);
}
