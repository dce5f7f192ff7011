import { join } from 'node:path';
import type { ExportOptions } from '../../messages/bridge-commands.js';
import type { MergeSettings } from '../../messages/merge.js';
import { usualFileName } from '../../messages/merge-kinds.js';
import { listOutputs, type Output } from '../../stack/outputs/kinds.js';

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
  const path = usualFileName(settings.kind, format === 'same' ? undefined : format);
  return listOutputs({
    copies: [],
    lights: [],
    merged: [{ path, settings, picture: { quality, resampling, borders } }],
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
