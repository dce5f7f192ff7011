import { formatNamed } from '../../stack/files.js';
import { readProject } from '../../stack/project/read.js';
import type { Run } from '../../stack/run.js';
import { isProjectFile } from '../stack/open.js';

/** Tells by their headers whether any frame of a queued folder or project is RAW. */
export async function hasRawFrames(run: Run, source: string): Promise<boolean> {
  const found = isProjectFile(source)
    ? await readProject(source)
    : await run.job('find', { inputs: [source], isQuiet: true });
  const sources = (found?.frames ?? []).map(({ path, page }) => ({ path, page }));
  const headers = await run.job('load', { frames: sources, headersOnly: true });
  return headers.some(({ format }) => formatNamed(format).isUndeveloped);
}
