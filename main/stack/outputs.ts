import { join } from 'node:path';
import type { ExportOptions } from '../../messages/bridge-commands.js';
import { hasLook } from '../../messages/look.js';
import type { MergeSettings } from '../../messages/merge.js';
import { declarationOf, PRODUCT_FORMATS, usualFileName } from '../../messages/merge-kinds.js';
import { listOutputs, type Output } from '../../stack/outputs/kinds.js';

const TRANSFORM_FILES = {
  none: [],
  json: ['transforms.json'],
  csv: ['transforms.csv'],
  both: ['transforms.json', 'transforms.csv'],
};

/** Radiance is a float TIFF, unless another format or a look asks for an ordinary picture. */
function fileFor(settings: MergeSettings, chosen: ExportOptions['format']): { path: string; bits?: 16 } {
  const { kind } = settings;
  const format = chosen === 'same' ? 'tiff' : chosen;
  if (!declarationOf(kind).products.picture.toneMapped) return { path: usualFileName(kind, format) };
  const path = `${kind}.${PRODUCT_FORMATS[format].extensions[0]}`;
  return { path, bits: format === 'tiff' && hasLook(settings) ? 16 : undefined };
}

/** What a queued stack's output folder gets when a picture is to be made of it. */
export function pictureOutputs(
  settings: MergeSettings,
  { format, quality, resampling, borders, transforms }: ExportOptions,
): Output[] {
  const { path, bits } = fileFor(settings, format);
  return listOutputs({
    copies: [],
    lights: [],
    merged: [{ path, settings, picture: { quality, resampling, borders, bits } }],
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
