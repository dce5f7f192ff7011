import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Sphere } from '../../messages/lights.js';
import type { Look } from '../../messages/look.js';
import {
  type MergeSettings,
  mergeSettingsSchema,
  type PictureSettings,
  pictureSettingsSchema,
} from '../../messages/merge.js';
import { misplacedSetting, MERGE_KINDS, type MergeKind } from '../../messages/merge-kinds.js';
import { UsageError } from '../exit-status.js';
import type { ExportFlags } from './export-flags.js';
import { flagFor, typedSettings } from './validate.js';
import { sphereFor } from './sphere-value.js';
import { numberFor, stopFor, stopsFor } from './values.js';

export interface MergeFlags extends ExportFlags, Look {
  align: boolean;
  method?: string;
  depthMap?: string;
  deghost?: number;
  ev?: number[];
  linear?: true;
  reject?: number;
  bits?: number;
  gainMap?: true;
  lights?: string;
  sphere?: Sphere;
  albedo?: string;
  height?: string;
}

export function addMergeFlags(command: Command): Command {
  return command
    .option('--no-align', 'merge the frames as they lie')
    .option('--bits <n>', 'for each sample: 8, 16 or 32 (default: as the frames)', numberFor('--bits'))
    .option('--method <name>', 'focus: pyramid (default) or depth')
    .option('--depth-map <file>', 'focus: also write which frame is sharpest where')
    .option('--deghost <n>', 'exposure, radiance: from 0 (off) to 100 (default: 50)', numberFor('--deghost'))
    .option(
      '--ev <stops>',
      "radiance: each frame's exposure, as in -2,0,2 or -2/3,0,2/3 (default: by EXIF)",
      stopsFor('--ev'),
    )
    .option(
      '--exposure <stops>',
      'exposure, radiance: brighten the picture, from -4 to 4',
      stopFor('--exposure'),
    )
    .option(
      '--highlights <n>',
      'exposure, radiance: bright regions, from -100 to 100',
      numberFor('--highlights'),
    )
    .option('--shadows <n>', 'exposure, radiance: dark regions, from -100 to 100', numberFor('--shadows'))
    .option('--local-contrast <n>', 'exposure, radiance: from -100 to 100', numberFor('--local-contrast'))
    .option('--saturation <n>', 'exposure, radiance: from -100 (gray) to 100', numberFor('--saturation'))
    .option('--gain-map', 'radiance: a JPEG whose highlights shine on HDR screens (Ultra HDR)')
    .option('--linear', "exposure, radiance, normals, ptm: the frames' values are proportional to light")
    .option(
      '--reject <sigmas>',
      'mean: leave out values this far from the median, such as 3',
      numberFor('--reject'),
    )
    .option('--lights <file>', "normals, ptm: an .lp file of the frames' lights (default: the stack's own)")
    .option('--sphere <X Y R>', 'normals, ptm: find the lights on this shiny sphere', sphereFor('--sphere'))
    .option('--albedo <file>', "normals: also write the surface's colour, without shading")
    .option('--height <file>', 'normals: also write its height, as floats (.tif) or 16 bits (.png)');
}

export function mergeKindOf(text: string): MergeKind {
  const kind = MERGE_KINDS.find((each) => each === text);
  if (!kind) throw new UsageError(`"${text}" is no kind of merge. The kinds are ${MERGE_KINDS.join(', ')}.`);
  return kind;
}

/** The picture that the flags ask for. Further ones are relative to the current folder if `path` is absolute. */
export function mergeWishFrom(kind: MergeKind, path: string, flags: MergeFlags) {
  const misplaced = misplacedSetting(kind, flags);
  if (misplaced) throw new UsageError(`${flagFor(misplaced.name)} ${misplaced.cause}.`);
  const { method, deghost, ev, linear, reject, sphere, whiteBalance, quality, resampling, borders, bits } =
    flags;
  const { exposure, highlights, shadows, localContrast, saturation, gainMap } = flags;
  const look = { exposure, highlights, shadows, localContrast, saturation };
  const located = (file?: string) => (file && path === resolve(path) ? resolve(file) : file);
  return {
    path,
    settings: {
      ...typedSettings<MergeSettings>(
        { kind, method, deghost, ev, linear, reject, sphere, whiteBalance, ...look },
        mergeSettingsSchema,
      ),
      kind,
    },
    picture: typedSettings<PictureSettings>(
      { quality, resampling, borders, bits, gainMap },
      pictureSettingsSchema,
    ),
    extras: {
      depthMap: located(flags.depthMap),
      albedo: located(flags.albedo),
      height: located(flags.height),
    },
    lightFile: flags.lights && resolve(flags.lights),
  };
}
