import type { Command } from 'commander';
import { exportSettingsSchema, type ExportSettings } from '../../messages/export.js';
import { typedSettings } from './validate.js';
import { countFor } from './values.js';

export interface ExportFlags {
  format?: string;
  quality?: number;
  resampling?: string;
  borders?: string;
  whiteBalance?: string | number;
  overwrite?: true;
}

const FORMAT_ALIASES = new Map([
  ['jpg', 'jpeg'],
  ['tif', 'tiff'],
]);

export function addExportFlags(command: Command): Command {
  return command
    .option('--format <name>', 'same (default), jpeg, png, tiff or webp', (text) => {
      const name = text.toLowerCase();
      return FORMAT_ALIASES.get(name) ?? name;
    })
    .option('--quality <n>', 'of JPEG and lossy WebP, 1 to 100 (default: 95)', countFor('--quality', 100))
    .option('--resampling <name>', 'lanczos (default) or bicubic')
    .option('--borders <name>', 'black (default), transparent, or crop to the area common to all frames')
    .option(
      '--white-balance <light>',
      "for RAW: shot (the reference's; default for merging), daylight (default for copies) or kelvin",
      (text) => (/^\d+k?$/i.test(text) ? parseInt(text) : text.toLowerCase()),
    )
    .option('--overwrite', 'replace earlier outputs; inputs are never replaced');
}

export function exportSettingsFrom(flags: ExportFlags): Partial<ExportSettings> {
  const { format, quality, resampling, borders, whiteBalance } = flags;
  return typedSettings<ExportSettings>(
    { format, quality, resampling, borders, whiteBalance },
    exportSettingsSchema,
  );
}
