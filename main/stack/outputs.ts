import { join } from 'node:path';
import type { ExportOptions } from '../../messages/bridge-commands.js';
import type { MergeKind, MergeSettings } from '../../messages/merge.js';
import { listOutputs, type Output } from '../../stack/outputs/kinds.js';

const EXTENSIONS = { jpeg: 'jpg', png: 'png', tiff: 'tif', webp: 'webp' };
/** These are data, which a photograph's format would spoil. */
const OWN_EXTENSIONS: Partial<Record<MergeKind, string>> = { radiance: 'tif', normals: 'tif', ptm: 'ptm' };

const TRANSFORM_FILES = {
  none: [],
  json: ['transforms.json'],
  csv: ['transforms.csv'],
  both: ['transforms.json', 'transforms.csv'],
};

/** What a queued stack's output folder gets when a picture is to be made of it. */
export function pictureOutputs(
  settings: MergeSettings,
  { format, quality, resampling, borders, transforms }: ExportOptions,
): Output[] {
  const own = OWN_EXTENSIONS[settings.kind];
  const extension = own ?? (format === 'same' ? 'tif' : EXTENSIONS[format]);
  return listOutputs({
    copies: [],
    lights: [],
    merged: [{ path: `${settings.kind}.${extension}`, settings, picture: { quality, resampling, borders } }],
    transforms: TRANSFORM_FILES[transforms].map((path) => ({ path })),
  });
}

/** What the window's export options ask to have written in a folder. */
export function outputsFor(
  { workingAreaOnly, transforms, ...settings }: ExportOptions,
  folder: string,
): Output[] {
  return listOutputs({
    copies: [{ path: folder, settings, workingArea: workingAreaOnly }],
    lights: [],
    merged: [],
    transforms: TRANSFORM_FILES[transforms].map((name) => ({ path: join(folder, name) })),
  });
}
