import { formatNamed } from '../../stack/files.js';
import { readProject } from '../../stack/project/read.js';
import type { Run } from '../../stack/run.js';
import { isProjectFile } from '../stack/open.js';

/** Tells whether a queued folder or project has RAW files, be they frames or their partners. */
export async function hasRawFiles(run: Run, source: string): Promise<boolean> {
  const found = isProjectFile(source)
    ? await readProject(source)
    : await run.job('find', { inputs: [source], isQuiet: true });
  if (found && 'leftOut' in found) return true;
  const sources = (found?.frames ?? []).map(({ path, page }) => ({ path, page }));
  const headers = await run.job('load', { frames: sources, headersOnly: true });
  return headers.some(({ format }) => formatNamed(format).isUndeveloped);
}
