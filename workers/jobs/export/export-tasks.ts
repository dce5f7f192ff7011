import { currentToken } from '../../threads/token.js';
import { exportPicture } from './export-picture.js';
import { exportTiff } from './export-tiff.js';
import type { ImageTask, Writing } from './image-task.js';

export { planExport } from './check-export.js';
export { chooseAreas } from '../../pixels/geometry/choose-areas.js';

/** Writes one file, calling `onFrame` as each of its frames is read. Gives what was lost, as sentences. */
export async function exportImage(task: ImageTask, onFrame: () => void): Promise<string[]> {
  const token = currentToken();
  const losses = new Set<string>();
  const writing: Writing = {
    check: () => token.check(),
    onFrame,
    warn: (sentence) => void losses.add(sentence),
    lose: (what) => void losses.add(`Not kept in the copies: ${what}.`),
  };
  await (task.format === 'tiff' ? exportTiff(task, writing) : exportPicture(task, task.format, writing));
  return [...losses];
}
