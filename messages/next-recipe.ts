import { DEFAULT_ALIGN_SETTINGS } from './align-settings.js';
import type { QueueRecipe } from './bridge-commands.js';
import type { AppState } from './bridge-state.js';
import { PRESETS } from './stack-kind.js';

/** For the folders that are queued next. A motion that only followed from the open stack's kind is not for them. */
export function nextRecipe({ queueRecipe, settings, exportOptions, kind }: AppState): QueueRecipe {
  const usual = kind ? PRESETS[kind.name] : DEFAULT_ALIGN_SETTINGS;
  return queueRecipe ?? { settings, exportOptions, suitsKind: settings.model === usual.model };
}
