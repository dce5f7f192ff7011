import { z } from 'zod';
import {
  exportOptionsSchema,
  rememberedSchema,
  type StackSettings,
  stackSettingsSchema,
  themeSchema,
} from '../../messages/bridge-commands.js';
import { update } from '../state/store.js';
import { StoredFile } from './stored-file.js';

const pixels = z.number().int();

export const preferences = new StoredFile(
  'preferences.json',
  z.object({
    window: z
      .object({
        bounds: z.object({ x: pixels, y: pixels, width: pixels, height: pixels }),
        maximized: z.boolean(),
      })
      .optional(),
    theme: themeSchema.default('system'),
    remembered: rememberedSchema.default({}),
    /** Where a dialog starts that has nothing better to go by. */
    lastFolder: z.string().optional(),
    /** For the next stack. */
    settings: stackSettingsSchema.prefault({}),
    exportOptions: exportOptionsSchema.prefault({}),
  }),
  [({ exportOptions }) => exportOptions.whiteBalance !== undefined],
);

/** Without what belongs to one stack's picture and files. */
export function forAnyStack(settings: StackSettings): StackSettings {
  return { ...settings, crop: undefined, ignore: [], channel: undefined, plainPages: undefined };
}

export function showPreferences(): void {
  const { theme, remembered, settings, exportOptions } = preferences.value;
  update({ theme, remembered, settings, exportOptions });
}

/** Changes a preference that the window shows as it is. */
export function prefer(
  changes: Partial<Pick<typeof preferences.value, 'theme' | 'remembered' | 'exportOptions'>>,
): void {
  preferences.set(changes);
  update(changes);
}
