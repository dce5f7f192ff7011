import { basename, extname, resolve } from 'node:path';
import type { Command } from 'commander';
import { MERGE_KINDS, usualFileName } from '../../messages/merge-kinds.js';
import { runBatch, type BatchRow } from '../../stack/batch/batch.js';
import { findStacks } from '../../stack/batch/find-stacks.js';
import { checkFileWritable, writeText } from '../../stack/outputs/text-file.js';
import { formatSummary } from '../batch-summary.js';
import { EXIT, UsageError } from '../exit-status.js';
import { addEngineFlags, engineOptionsFrom, type EngineFlags } from '../flags/engine-flags.js';
import { addMergeFlags, type MergeFlags, mergeKindOf, mergeWishFrom } from '../flags/merge-flags.js';
import { addStackFlags, recipeFrom, type StackFlags } from '../flags/stack-flags.js';
import { typedFlags } from '../one-stack.js';
import { plainText } from '../plain-text.js';
import type { Session } from '../session.js';

interface BatchFlags extends StackFlags, MergeFlags, EngineFlags {
  merge?: string;
  out?: string;
  outDir?: string;
  summary?: string;
  json?: true;
}

export function define(command: Command, session: Session): void {
  command
    .description('align many stacks, going on from where an earlier run ended, and print a summary as CSV')
    .argument('<stacks...>', 'each a folder, .lp file, multi-page TIFF or project; or a folder of folders')
    .option('--json', 'print the summary as JSON');
  addStackFlags(command)
    .option('--out-dir <dir>', "gets a folder for each stack (default: aligned/ in each stack's folder)")
    .option('--summary <file>', 'also write the summary to this .csv or .json file, replacing it');
  command
    .optionsGroup('Merging:')
    .option('--merge <kind>', `also merge each stack: ${MERGE_KINDS.join(', ')}`)
    .option(
      '--out <name>',
      "the picture's name in each output folder (default: KIND.tif, if a TIFF can hold it)",
    );
  addEngineFlags(addMergeFlags(command)).action((inputs: string[], flags: BatchFlags) => {
    const idle =
      !flags.merge &&
      typedFlags(
        command,
        command.options.flatMap((option) => (option.helpGroupHeading === 'Merging:' ? option.long! : [])),
      );
    if (idle) throw new UsageError(`${idle} is for merging: name a kind with --merge.`);
    return batch(inputs, flags, session);
  });
}

function mergeWishes(flags: BatchFlags) {
  if (!flags.merge) return [];
  const kind = mergeKindOf(flags.merge);
  // Only a JPEG can hold a gain map.
  const usualName = flags.gainMap ? `${kind}.jpg` : usualFileName(kind);
  const wish = mergeWishFrom(kind, flags.out ?? usualName, flags);
  const elsewhere = [wish.path, ...Object.values(wish.extras)].find(
    (name) => name && name !== basename(name),
  );
  if (elsewhere)
    throw new UsageError(
      `Each stack's pictures go to its output folder, so give a name without a folder, not ${elsewhere}.`,
    );
  return [wish];
}

async function batch(inputs: string[], flags: BatchFlags, session: Session): Promise<void> {
  const { signal, terminal } = session;
  const outputRoot = flags.outDir === undefined ? undefined : resolve(flags.outDir);
  const recipe = {
    ...recipeFrom(flags, '.', ['transforms.json'], mergeWishes(flags)),
    unaligned: !flags.align,
    outputRoot,
  };
  const summaryPath = flags.summary === undefined ? undefined : resolve(flags.summary);
  const summaryFormat = summaryPath === undefined ? undefined : formatOf(summaryPath);
  if (summaryPath) await checkFileWritable(summaryPath);
  // A pattern such as `*` also matches what an earlier run wrote.
  const stacks = (await findStacks(inputs)).filter((path) => path !== outputRoot && path !== summaryPath);
  if (stacks.length === 0) throw new UsageError(`No stacks in ${inputs.join(', ')}, only outputs.`);
  if (recipe.outputs.every(({ kind }) => kind === 'transforms'))
    terminal.note('Writing transforms only; --save-imgs adds aligned copies.');

  const label = (index: number) => plainText(`${index + 1}/${stacks.length} ${basename(stacks[index]!)}`);
  const rows = await runBatch(session.startEngine(engineOptionsFrom(flags)), stacks, recipe, {
    signal,
    report(event, index) {
      if (event.type === 'log') terminal.report({ ...event, text: `${label(index)}: ${event.text}` });
      else if (event.type !== 'progress') terminal.report(event);
      else terminal.report({ ...event, stage: `${label(index)}: ${event.stage}` });
    },
    onEnded({ status, flagged, frames, failure }, index) {
      const detail = failure
        ? `: ${failure.message}`
        : flagged
          ? `, ${flagged} of ${frames} frames flagged`
          : '';
      terminal.note(`${label(index)}: ${status}${detail}`);
    },
  });

  terminal.print(formatSummary(rows, flags.json ? 'json' : 'csv'));
  if (summaryPath && summaryFormat) await writeText(summaryPath, `${formatSummary(rows, summaryFormat)}\n`);
  process.exitCode = exitStatusOf(rows);
}

/** No other name is taken, so that `--summary *.jpg` cannot replace an image. */
function formatOf(summaryPath: string): 'csv' | 'json' {
  const format = extname(summaryPath).slice(1).toLowerCase();
  if (format === 'csv' || format === 'json') return format;
  throw new UsageError(`--summary needs a .csv or .json file, not ${summaryPath}.`);
}

function exitStatusOf(rows: BatchRow[]): number {
  const failures = rows.flatMap(({ failure }) => failure ?? []);
  if (failures.length > 0) return failures.every(({ kind }) => kind === 'input') ? EXIT.input : EXIT.error;
  return rows.some(({ flagged }) => flagged) ? EXIT.flagged : EXIT.ok;
}
