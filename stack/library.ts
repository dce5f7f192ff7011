// What `import ... from 'stillstack'` gives.
import { resolve } from 'node:path';
import { z } from 'zod';
import { InputError, OutputError } from '../workers/images/errors.js';
import { createEngine } from '../workers/jobs/engine/engine.js';
import type { AlignOptions, AlignResult } from './library-types.js';
import { alignSettingsSchema } from '../messages/align-settings.js';
import { LEAST_MEMORY_BYTES, MOST_THREADS } from '../messages/engine-limits.js';
import type { Report } from '../messages/events.js';
import { exportSettingsSchema } from '../messages/export.js';
import type { Failure } from '../messages/outcome.js';
import { listOutputs } from './outputs/kinds.js';
import { runStack } from './run-stack.js';

export type * from './library-types.js';

const path = z.string().min(1);

const callSchema = z.object({
  inputs: z.array(path).min(1),
  options: z.strictObject({
    ...alignSettingsSchema.shape,
    reference: z.union([z.number().int().min(0), path]).default(0),
    save: z
      .strictObject(exportSettingsSchema.omit({ existing: true }).shape)
      .extend({ directory: path, overwrite: z.boolean().optional() })
      .optional(),
    threads: z.number().int().min(1).max(MOST_THREADS).optional(),
    memoryBytes: z.number().min(LEAST_MEMORY_BYTES).optional(),
    signal: z.instanceof(AbortSignal).optional(),
    onProgress: z.function().optional(),
  }),
});

function errorFrom({ kind, message, stack }: Failure): Error {
  if (kind === 'input') return new InputError(message);
  if (kind === 'output') return new OutputError(message);
  return Object.assign(new Error(message), stack && { stack });
}

/**
 * Aligns a stack on worker threads. `inputs` are image files, a folder, a glob, a multi-page TIFF or an RTI
 * `.lp` file. Bad input rejects with an error named `InputError`, and a failed write with an `OutputError`.
 * A frame that cannot be aligned is no error: look at each frame's `status`.
 */
export async function align(
  inputs: string | readonly string[],
  options: AlignOptions = {},
): Promise<AlignResult> {
  const call = callSchema.safeParse({ inputs: [inputs].flat(), options });
  if (!call.success) {
    const issue = call.error.issues[0]!;
    throw new InputError(`${issue.path.join('.')}: ${issue.message}`);
  }
  const { reference, save, threads, memoryBytes, signal, onProgress: _, ...settings } = call.data.options;
  signal?.throwIfAborted();
  const byFile = typeof reference === 'string' && reference !== 'auto';
  const plan = {
    inputs: call.data.inputs,
    settings: { ...settings, reference: byFile ? undefined : (reference as number | 'auto') },
    referenceFile: byFile ? reference : undefined,
    outputs: listOutputs({
      copies: save ? [{ path: resolve(save.directory), settings: save }] : [],
      transforms: [],
    }),
    overwrite: save?.overwrite,
  };

  let thrown: { error: unknown } | undefined;
  const report: Report = (event) => {
    try {
      if (event.type === 'progress' && !thrown)
        options.onProgress?.({ stage: event.stage, done: event.done });
    } catch (error) {
      thrown = { error };
      job.stop();
    }
  };
  const engine = createEngine({ threads, memoryBytes });
  const job = runStack(engine, plan, { signal, report });
  const outcome = await job.outcome;
  // A thread in the middle of a file can be slow to end. Only a writing one is worth waiting for after a stop.
  const closed = engine.close();
  if (outcome.status === 'done' || save) await closed;

  if (thrown) throw thrown.error;
  if (outcome.status === 'stopped') throw signal?.reason;
  if (outcome.status === 'failed') throw errorFrom(outcome.failure);
  const { frames, alignment, exports } = outcome.value;
  return {
    frames: frames.map(({ path: file, page, width, height }, index) => ({
      file,
      ...(page !== undefined && { page }),
      width,
      height,
      ...alignment.frames[index]!,
    })),
    reference: alignment.reference,
    written: exports.flatMap(({ written }) => written),
  };
}
