import { join } from 'node:path';
import type { ExportOptions } from '../../messages/bridge-commands.js';
import { listOutputs, type Output } from '../../stack/outputs/kinds.js';

const TRANSFORM_FILES = {
  none: [],
  json: ['transforms.json'],
  csv: ['transforms.csv'],
  both: ['transforms.json', 'transforms.csv'],
};

/** What the window's export options ask to have written in a folder. */
export function outputsFor(
  { workingAreaOnly, transforms, ...settings }: ExportOptions,
  folder: string,
): Output[] {
  return listOutputs({
    copies: [{ path: folder, settings, workingArea: workingAreaOnly }],
    merged: [],
    transforms: TRANSFORM_FILES[transforms].map((name) => ({ path: join(folder, name) })),
  });
}
