import { z } from 'zod';
import { alignSettingsSchema } from './align-settings.js';
import { exportSettingsSchema } from './export.js';
import { directionSchema, sphereSchema } from './lights.js';
import { brushLineSchema, mergeSettingsSchema } from './merge.js';
import { lightingSchema } from './relight.js';
import { SAMPLE_KINDS } from './sample.js';
import { stackKindSchema } from './stack-kind.js';

/** Main hands out ids for frames, notices, recent stacks and queued stacks. No command carries a path. */
const idSchema = z.string().min(1).max(64);
export const frameIdsSchema = z.array(idSchema).max(100_000);

/** The reference and the mask have commands of their own, since they name a frame and a file. */
export const stackSettingsSchema = alignSettingsSchema.omit({ reference: true, mask: true });

export const themeSchema = z.enum(['system', 'light', 'dark']);

/** Whatever the page wants back at the next launch, such as open panels or the playing rate. */
export const rememberedSchema = z
  .record(z.string().max(64), z.union([z.string().max(256), z.number(), z.boolean()]))
  .refine((values) => Object.keys(values).length <= 100);

/** Main asks about the files of an earlier export when it meets them. */
export const exportOptionsSchema = exportSettingsSchema.omit({ existing: true }).extend({
  workingAreaOnly: z.boolean().default(false),
  transforms: z.enum(['none', 'json', 'csv', 'both']).default('none'),
});

export const pictureOptionsSchema = z.object({
  /** 16 bits for a sample, even from frames of 8. */
  deep: z.boolean().default(false),
  /** To the area that every frame covers. */
  cropped: z.boolean().default(false),
  /** Of a focus stack, in a file beside the picture. */
  depthMap: z.boolean().default(false),
  /** The albedo and the height, in files beside the normals. */
  surfaceMaps: z.boolean().default(false),
  /** A JPEG of radiance gets a gain map. */
  gainMap: z.boolean().optional(),
});

/** What the queue does to a stack. With `merge`, it makes that picture in place of copies. */
export const queueRecipeSchema = z.object({
  settings: stackSettingsSchema,
  exportOptions: exportOptionsSchema,
  merge: mergeSettingsSchema.optional(),
  /** The motion and the reference are those of the stack's kind, whatever `settings` say. */
  suitsKind: z.boolean().optional(),
});

function command<Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) {
  return z.strictObject({ type: z.literal(type), ...shape });
}

const distance = z.number().min(-1e5).max(1e5);
const jobActionSchema = z.enum(['pause', 'resume', 'stop']);

export const commandSchema = z.discriminatedUnion('type', [
  command('open-files', {}),
  command('open-folder', {}),
  command('open-project', {}),
  command('open-sample', { kind: z.enum(SAMPLE_KINDS).optional() }),
  command('open-recent', { id: idSchema }),
  // Opens the same inputs again, and takes the RAW file of each pair.
  command('open-raw-files', {}),
  command('decline-raw-files', {}),
  command('close-stack', {}),
  command('save-project', {}),
  command('save-project-as', {}),

  command('add-frames', {}),
  command('remove-frames', { ids: frameIdsSchema }),
  command('exclude-frames', { ids: frameIdsSchema, excluded: z.boolean() }),
  // Goes on with a load that was stopped.
  command('load-frames', {}),
  // Asks for a folder that holds the missing frames or, given an id, for that frame's file.
  command('relink', { id: idSchema.optional() }),

  // Also sets the motion, the reference and the picture to make.
  command('set-kind', { kind: stackKindSchema }),
  // A frame's id, or `auto`.
  command('set-reference', { id: idSchema }),
  command('set-settings', { settings: stackSettingsSchema }),
  command('choose-mask', {}),
  command('clear-mask', {}),
  command('undo', {}),
  command('redo', {}),

  // Loads what is not loaded, and goes on from the last checkpoint where that still fits.
  command('align', {}),
  // The frames move together: by pixels of the reference, and clockwise about its middle.
  command('nudge-frames', {
    ids: frameIdsSchema,
    x: distance.default(0),
    y: distance.default(0),
    degrees: z.number().min(-360).max(360).default(0),
    /** Part of the same drag or key press as the last one, and undone with it. */
    continues: z.boolean().default(false),
  }),
  command('leave-unmoved', { ids: frameIdsSchema }),
  // The first frame is refined from where it lies, and the others follow it.
  command('refine-frames', { ids: frameIdsSchema }),
  command('reset-frames', { ids: frameIdsSchema }),
  command('control-job', { action: jobActionSchema }),
  command('resume-interrupted', {}),

  // Null asks for no picture, only for aligned copies.
  command('set-merge', { merge: mergeSettingsSchema.nullable() }),
  // Aligns if need be, and merges for the viewer.
  command('merge', {}),
  // The line is in pixels of the reference frame.
  command('add-stroke', { id: idSchema, line: brushLineSchema }),
  command('clear-strokes', {}),
  command('save-picture', { options: pictureOptionsSchema.prefault({}) }),

  command('set-sphere', { sphere: sphereSchema.optional() }),
  // As the reference's camera sees it.
  command('set-light', { id: idSchema, light: directionSchema }),
  command('reset-lights', {}),
  command('choose-lights', {}),
  command('save-lights', {}),
  command('save-view', { lighting: lightingSchema, stops: z.number().min(-10).max(10) }),

  command('set-export-options', { options: exportOptionsSchema }),
  command('export', {}),
  command('save-transforms', {}),
  // Takes the stack's alignment from a file of saved transforms.
  command('apply-transforms', {}),
  command('show-export', {}),
  command('show-frame', { id: idSchema }),

  command('set-theme', { theme: themeSchema }),
  command('remember', { values: rememberedSchema }),
  command('dismiss-notice', { id: idSchema }),
  command('clear-log', {}),
  command('copy-text', { text: z.string().max(10_000_000) }),

  command('queue-add', {}),
  command('queue-start', {}),
  command('queue-control', { action: jobActionSchema }),
  command('queue-move', { id: idSchema, to: z.number().int().min(0) }),
  command('queue-retry', { id: idSchema }),
  command('queue-remove', { id: idSchema }),
  command('queue-clear-finished', {}),
  command('queue-open', { id: idSchema }),
  command('queue-show', { id: idSchema }),
  command('queue-choose-output', {}),
  command('queue-clear-output', {}),
  // Of a queued stack or, without an id, of those that are added next.
  command('queue-set-recipe', { id: idSchema.optional(), recipe: queueRecipeSchema }),

  command('user-job-choose', {}),
  command('user-job-add-folder', {}),
  command('user-job-remove-folder', { name: z.string().max(1000) }),
  command('user-job-start', {
    /** The function that a WebAssembly module exports. */
    call: z.string().min(1).max(1000).optional(),
    args: z.array(z.string().max(10_000)).max(100).default([]),
    /** Ask where to write a WebAssembly module's memory when the job ends or is stopped. */
    saveMemory: z.boolean().default(false),
  }),
  command('user-job-control', { action: jobActionSchema }),
]);

/** `open` replaces the stack, or queues when given several folders; `add` extends the stack. */
export const dropTargetSchema = z.enum(['open', 'add', 'queue']);

export type Command = z.input<typeof commandSchema>;
export type CheckedCommand = z.output<typeof commandSchema>;
export type DropTarget = z.infer<typeof dropTargetSchema>;
export type ExportOptions = z.infer<typeof exportOptionsSchema>;
export type JobAction = z.infer<typeof jobActionSchema>;
export type PictureOptions = z.infer<typeof pictureOptionsSchema>;
export type QueueRecipe = z.infer<typeof queueRecipeSchema>;
export type Remembered = z.infer<typeof rememberedSchema>;
export type StackSettings = z.infer<typeof stackSettingsSchema>;
export type Theme = z.infer<typeof themeSchema>;
