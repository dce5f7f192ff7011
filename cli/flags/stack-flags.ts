import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import {
  alignSettingsSchema,
  DEFAULT_ALIGN_SETTINGS as defaults,
  type AlignSettings,
  type Area,
} from '../../messages/align-settings.js';
import { STACK_KINDS } from '../../messages/stack-kind.js';
import { listOutputs } from '../../stack/outputs/kinds.js';
import { UsageError } from '../exit-status.js';
import { addExportFlags, exportSettingsFrom, type ExportFlags } from './export-flags.js';
import type { mergeWishFrom } from './merge-flags.js';
import { typedSettings } from './validate.js';
import { areaFor, countFor, numberFor } from './values.js';

type MergeWish = ReturnType<typeof mergeWishFrom>;

const MOST_CHANNELS = 20_000;
const PRESET_NAMES = [...STACK_KINDS, 'auto'] as const;

export interface StackFlags extends ExportFlags {
  preset?: string;
  model?: string;
  local?: true;
  reference?: string;
  crop?: Area;
  ignore?: Area[];
  mask?: string;
  channel?: number;
  plainPages?: true;
  levels?: number;
  maxIterations?: number;
  convergenceThreshold?: number;
  saveImgs?: true;
  saveCrop?: true;
}

export function addAlignFlags(command: Command): Command {
  return command
    .optionsGroup('Aligning:')
    .option('--preset <kind>', `choose the motion and the reference for: ${PRESET_NAMES.join(', ')}`)
    .option('--model <name>', 'translation, rigid, similarity, affine (default) or homography')
    .option('--local', 'also correct smooth local motion, such as parallax or shimmering air')
    .option(
      '--reference <frame>',
      'the frame that stays still: its number from 1 (default), its file, or auto',
    )
    .option('--crop <L T R B>', 'let only this area of the reference guide the alignment', areaFor('--crop'))
    .option('--ignore <L T R B>', 'disregard this area; may be repeated', (text, areas: Area[] = []) => [
      ...areas,
      areaFor('--ignore')(text),
    ])
    .option('--mask <file>', 'disregard what is dark or transparent in this image')
    .option(
      '--channel <n>',
      'let only this channel of a hyperstack, from 1, guide the alignment',
      countFor('--channel', MOST_CHANNELS),
    )
    .option('--plain-pages', 'align each page by itself, whatever axes its file declares')
    .option('--levels <n>', 'pyramid levels (default: chosen from the size)', numberFor('--levels'))
    .option(
      '--max-iterations <n>',
      `per level (default: ${defaults.maxIterations})`,
      numberFor('--max-iterations'),
    )
    .option(
      '--convergence-threshold <px>',
      `end a level when frames move less (default: ${defaults.convergenceThreshold})`,
      numberFor('--convergence-threshold'),
    );
}

/** How a stack is aligned and saved. Flags added next are listed under "Saving" too. */
export function addStackFlags(command: Command): Command {
  addAlignFlags(command)
    .optionsGroup('Saving:')
    .option('--save-imgs', 'write aligned copies')
    .option('--save-crop', 'write the --crop area before and after, in cropped/ and cropped_aligned/');
  return addExportFlags(command);
}

function presetFrom(text: string | undefined) {
  const preset = PRESET_NAMES.find((name) => name === text);
  if (text === undefined || preset) return preset;
  throw new UsageError(`"${text}" is no --preset. The presets are ${PRESET_NAMES.join(', ')}.`);
}

function referenceFrom(text: string | undefined): { reference?: number | 'auto'; referenceFile?: string } {
  if (text === undefined || text === 'auto') return { reference: text };
  if (!/^-?\d+$/.test(text)) return { referenceFile: text };
  if (Number(text) < 1)
    throw new UsageError(`--reference counts frames from 1, so there is no frame ${text}.`);
  return { reference: Number(text) - 1 };
}

/** What the flags ask of a stack whose copies go into `directory`. Holds only settings that were typed. */
export function recipeFrom(
  flags: StackFlags,
  directory: string,
  transformFiles: string[] = [],
  merged: MergeWish[] = [],
) {
  const { model, local, crop, ignore, plainPages, levels, maxIterations, convergenceThreshold } = flags;
  const { reference, referenceFile } = referenceFrom(flags.reference);
  const channel = flags.channel && flags.channel - 1;
  const mask = flags.mask && resolve(flags.mask);
  const settings = typedSettings<AlignSettings>(
    {
      model,
      local,
      reference,
      crop,
      ignore,
      mask,
      channel,
      plainPages,
      levels,
      maxIterations,
      convergenceThreshold,
    },
    alignSettingsSchema,
  );
  const whole = { path: directory, settings: exportSettingsFrom(flags) };
  const crops = [
    { ...whole, path: join(directory, 'cropped'), workingArea: true, unaligned: true },
    { ...whole, path: join(directory, 'cropped_aligned'), workingArea: true },
  ];
  const outputs = listOutputs({
    copies: [...(flags.saveImgs ? [whole] : []), ...(flags.saveCrop ? crops : [])],
    lights: [],
    merged,
    transforms: transformFiles.map((path) => ({ path })),
  });
  return { settings, preset: presetFrom(flags.preset), referenceFile, outputs, overwrite: flags.overwrite };
}
