import type { AlignSettings } from '../workers/jobs/messages/align-settings.js';
import type { Alignment, Matrix } from '../workers/jobs/messages/alignment.js';
import type { FrameInfo } from '../workers/jobs/messages/frames.js';
import { plainLines } from './plain-text.js';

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
