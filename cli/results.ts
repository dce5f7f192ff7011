import { type FrameResult, type Matrix, withoutCause } from '../messages/alignment.js';
import type { ExportReport } from '../messages/export.js';
import { frameName, type FrameSource } from '../messages/frames.js';
import { transformsVersion } from '../messages/transforms.js';
import type { KindName, OutputReport } from '../stack/outputs/kinds.js';
import type { StackResult } from '../stack/plan.js';
import { EXIT } from './exit-status.js';
import { plainLines } from './plain-text.js';
import type { Terminal } from './terminal.js';

function parameters([[a, c, e], [b, d, f], [g, h]]: Matrix): number[] {
  return [a - 1, b, c, d - 1, e, f, g, h].map((value) => Number(value.toPrecision(10)));
}

/** A line per frame, as lowrr prints them; a homography adds two numbers. */
export function alignmentAsLines({ settings, alignment }: StackResult): string {
  const count = settings.model === 'homography' ? 8 : 6;
  return alignment.frames.map(({ matrix }) => parameters(matrix).slice(0, count).join(', ')).join('\n');
}

export function alignmentAsJson({ frames, settings, alignment }: StackResult): string {
  const lines = frames.map(({ path, page, width, height }, index) =>
    JSON.stringify({
      file: path,
      page: page === undefined ? undefined : page + 1,
      width,
      height,
      ...withoutCause(alignment.frames[index]!),
    }),
  );
  const head = `"version": ${transformsVersion(alignment.frames)}, "model": "${settings.model}", "reference": ${alignment.reference + 1}`;
  return plainLines(`{${head}, "frames": [\n  ${lines.join(',\n  ')}\n]}`);
}

export function noteExport({ directory, written, kept }: ExportReport, terminal: Terminal): void {
  terminal.eraseBar();
  const earlier = kept.length > 0 ? `, and kept ${kept.length} from before` : '';
  terminal.note(
    `Wrote ${written.length} ${written.length === 1 ? 'file' : 'files'} to ${directory}${earlier}`,
  );
}

function noteFiles({ path, written }: OutputReport, terminal: Terminal): void {
  terminal.eraseBar();
  terminal.note(written.length > 0 ? `Wrote ${written.join(' and ')}` : `${path} is up to date`);
}

const NOTES: Record<KindName, (report: OutputReport, terminal: Terminal) => void> = {
  copies: (report, terminal) => noteExport({ ...report, directory: report.path }, terminal),
  transforms() {},
  lights: noteFiles,
  merged: noteFiles,
};

export const noteOutput = (report: OutputReport, terminal: Terminal) => NOTES[report.kind](report, terminal);

/** Names each frame that is not aligned, and sets the exit status if there is one. */
export function warnOfFlags(sources: FrameSource[], results: FrameResult[], terminal: Terminal): void {
  for (const [index, { status, reason = '' }] of results.entries()) {
    if (status === 'aligned') continue;
    terminal.log('warning', `${frameName(sources[index]!)}: ${status}. ${reason}`.trimEnd());
    process.exitCode = EXIT.flagged;
  }
}
