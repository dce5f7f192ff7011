import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../images/errors.js';
import { MAX_FRAMES } from '../../images/limits.js';
import type { JobContext } from '../job-context.js';
import type { LoadRequest } from '../../../messages/engine.js';
import { frameName, type FrameInfo, type FrameSource } from '../../../messages/frames.js';
import { failureOf } from '../../../messages/outcome.js';
import { arrange } from '../../../messages/time-points.js';

/** Reads every header before any pixel, so that a bad file at the end of a long stack is refused at once. */
export async function loadJob(
  { cache, token, report }: JobContext,
  request: LoadRequest,
): Promise<FrameInfo[]> {
  if (request.frames.length > MAX_FRAMES) {
    throw new InputError(`A stack can have ${MAX_FRAMES} frames, and this one has ${request.frames.length}.`);
  }
  let finished = 0;
  const advance = (count: number) => {
    finished += count;
    report({ type: 'progress', stage: 'Loading', done: finished / Math.max(1, request.frames.length) });
  };
  const refuse = (source: FrameSource, error: unknown) => {
    const { kind, message } = failureOf(error);
    if (!request.skipBadFiles || kind !== 'input') throw error;
    report({ type: 'frame-refused', source, message });
    advance(1);
  };
  advance(0);

  const readable: { source: FrameSource; header: FrameInfo }[] = [];
  for (const [index, source] of request.frames.entries()) {
    // Most headers are read synchronously, and a stop arrives through the event loop.
    if (index % 32 === 31) await setImmediate();
    await token.checkAsync();
    await cache.readHeader(source, token).then(
      (header) => readable.push({ source, header }),
      (error: unknown) => refuse(source, error),
    );
  }
  cache.keepOnly(readable.map(({ source }) => source));

  const headers = readable.map(({ header }) => header);
  if (headers.some(({ place }) => place)) report({ type: 'headers-read', frames: headers });
  // Pages that move together are aligned by their projection. Only a viewer needs each of them.
  const shared = cache.viewing
    ? []
    : arrange(headers).flatMap(({ points }) => points.filter(({ length }) => length > 1));
  const deferred = new Set(shared.flat());

  const decoding = token.child();
  const load = async ({ source, header: frame }: (typeof readable)[number], index: number) => {
    try {
      if (request.headersOnly || deferred.has(index)) cache.pyramids.set(frame);
      else await cache.load(frame, decoding, request);
      report({ type: 'log', level: 'debug', text: `${frameName(frame)}: ${describe(frame)}` });
      report({ type: 'frame-loaded', frame });
      advance(1);
      return [frame];
    } catch (error) {
      refuse(source, error);
      return [];
    }
  };
  try {
    return (await Promise.all(readable.map(load))).flat();
  } catch (error) {
    decoding.stop();
    throw error;
  }
}

function describe({ width, height, format, channels, depth }: FrameInfo): string {
  return `${width}x${height} ${format}, ${channels} x ${depth}`;
}
