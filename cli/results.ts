import type { AlignSettings } from '../messages/align-settings.js';
import type { Alignment, FrameResult, Matrix } from '../messages/alignment.js';
import type { ExportReport } from '../messages/export.js';
import { frameName, type FrameInfo, type FrameSource } from '../messages/frames.js';
import { EXIT } from './exit-status.js';
import { plainLines } from './plain-text.js';
import type { Terminal } from './terminal.js';

interface AlignedStack {
  frames: FrameInfo[];
  settings: AlignSettings;
  alignment: Alignment;
}

function parameters([[a, c, e], [b, d, f], [g, h]]: Matrix): number[] {
  return [a - 1, b, c, d - 1, e, f, g, h].map((value) => Number(value.toPrecision(10)));
}

/** A line per frame, as lowrr prints them; a homography adds two numbers. */
export function alignmentAsLines({ settings, alignment }: AlignedStack): string {
  const count = settings.model === 'homography' ? 8 : 6;
  return alignment.frames.map(({ matrix }) => parameters(matrix).slice(0, count).join(', ')).join('\n');
}

export function alignmentAsJson({ frames, settings, alignment }: AlignedStack): string {
  const lines = frames.map(({ path, page, width, height }, index) =>
    JSON.stringify({
      file: path,
      page: page === undefined ? undefined : page + 1,
      width,
      height,
      ...alignment.frames[index],
    }),
  );
  const head = `"version": 1, "model": "${settings.model}", "reference": ${alignment.reference + 1}`;
  return plainLines(`{${head}, "frames": [\n  ${lines.join(',\n  ')}\n]}`);
}

export function noteExport({ directory, written, kept }: ExportReport, terminal: Terminal): void {
  terminal.eraseBar();
  const earlier = kept.length > 0 ? `, and kept ${kept.length} from before` : '';
  terminal.note(
    `Wrote ${written.length} ${written.length === 1 ? 'file' : 'files'} to ${directory}${earlier}`,
  );
}

/** Names each frame that is not aligned, and sets the exit status if there is one. */
export function warnOfFlags(sources: FrameSource[], results: FrameResult[], terminal: Terminal): void {
  for (const [index, { status, reason = '' }] of results.entries()) {
    if (status === 'aligned') continue;
    terminal.log('warning', `${frameName(sources[index]!)}: ${status}. ${reason}`.trimEnd());
    process.exitCode = EXIT.flagged;
  }
}
