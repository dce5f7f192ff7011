// What the library's functions share: checking a call, and running it on an engine of its own.
import { z } from 'zod';
import { alignSettingsSchema } from '../messages/align-settings.js';
import { withoutCause } from '../messages/alignment.js';
import { LEAST_MEMORY_BYTES, MOST_THREADS } from '../messages/engine-limits.js';
import type { Report } from '../messages/events.js';
import { exportSettingsSchema } from '../messages/export.js';
import type { Failure } from '../messages/outcome.js';
import { InputError, OutputError } from '../workers/images/errors.js';
import { createEngine } from '../workers/jobs/engine/engine.js';
import type { AlignOptions, AlignResult } from './library-types.js';
import type { StackPlan } from './plan.js';
import { runStack } from './run-stack.js';

export const pathSchema = z.string().min(1);

export const alignOptionsSchema = z.strictObject({
  ...alignSettingsSchema.shape,
  reference: z.union([z.number().int().min(0), pathSchema]).optional(),
  save: z
    .strictObject(exportSettingsSchema.omit({ existing: true }).shape)
    .extend({ directory: pathSchema, overwrite: z.boolean().optional() })
    .optional(),
  threads: z.number().int().min(1).max(MOST_THREADS).optional(),
  memoryBytes: z.number().min(LEAST_MEMORY_BYTES).optional(),
  signal: z.instanceof(AbortSignal).optional(),
  onProgress: z.function().optional(),
});

export function checked<Shape extends z.ZodRawShape>(shape: Shape, call: Record<keyof Shape, unknown>) {
  const parsed = z.object(shape).safeParse(call);
  if (parsed.success) return parsed.data;
  const issue = parsed.error.issues[0]!;
  throw new InputError(`${issue.path.join('.')}: ${issue.message}`);
}

/** Holds only the settings that were given, so that an output can suit the others to itself. */
function settingsFrom({
  reference,
  ...options
}: AlignOptions): Pick<StackPlan, 'settings' | 'referenceFile'> {
  const given = Object.entries(options).filter(([name]) => name in alignSettingsSchema.shape);
  const settings: StackPlan['settings'] = Object.fromEntries(given);
  if (typeof reference === 'string' && reference !== 'auto') return { settings, referenceFile: reference };
  return { settings: { ...settings, reference: reference as number | 'auto' | undefined } };
}

function errorFrom({ kind, message, stack }: Failure): Error {
  if (kind === 'input') return new InputError(message);
  if (kind === 'output') return new OutputError(message);
  return Object.assign(new Error(message), stack && { stack });
}

export async function runCall(
  wishes: Omit<StackPlan, 'settings'>,
  options: AlignOptions,
  warn?: (text: string) => void,
): Promise<AlignResult> {
  const { threads, memoryBytes, signal } = options;
  signal?.throwIfAborted();
  const plan = { ...wishes, ...structuredClone(settingsFrom(options)) };

  let thrown: { error: unknown } | undefined;
  const report: Report = (event) => {
    if (event.type === 'log' && event.level === 'warning') warn?.(event.text);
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
  if (outcome.status === 'done' || plan.outputs?.length) await closed;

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
      ...withoutCause(alignment.frames[index]!),
    })),
    reference: alignment.reference,
    written: exports.flatMap(({ written }) => written),
  };
}
