// What `align` and `merge` share.
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { valueOf } from '../messages/outcome.js';
import type { StackPlan, StackResult } from '../stack/plan.js';
import { UsageError } from './exit-status.js';
import { addEngineFlags, engineOptionsFrom, type EngineFlags } from './flags/engine-flags.js';
import { addStackFlags, type StackFlags } from './flags/stack-flags.js';
import { noteOutput, warnOfFlags } from './results.js';
import type { Session } from './session.js';

export interface OneStackFlags extends StackFlags, EngineFlags {
  outDir: string;
  saveTransforms?: string[];
  project?: string;
  relink?: string;
  json?: true;
}

export const INPUTS_HELP = 'image files, a folder, a glob, a multi-page TIFF or an RTI .lp file';

export function addOneStackFlags(command: Command): Command {
  addStackFlags(command)
    .option('--out-dir <dir>', 'the folder for the images', 'out')
    .option(
      '--save-transforms <file>',
      'write the transforms as .json or .csv; may be repeated',
      (file, files: string[] = []) => [...files, resolve(file)],
    )
    .option('--project <file>', 'checkpoint in this file, and resume from it when run again')
    .option('--relink <dir>', "look here for the project's missing images");
  return addEngineFlags(command);
}

/** Those of the flags that the user typed, as a list. */
export function typedFlags(command: Command, flags: string[]): string {
  const wasTyped = (flag: string) => {
    const option = command.options.find(({ long }) => long === flag)!;
    return command.getOptionValueSource(option.attributeName()) === 'cli';
  };
  return flags.filter(wasTyped).join(', ');
}

export function warnOfIdleFlags(
  command: Command,
  flags: StackFlags,
  names: string[],
  { terminal }: Session,
): void {
  const idle = !flags.saveImgs && !flags.saveCrop && typedFlags(command, names);
  if (idle) terminal.log('warning', `Ignoring ${idle}: images are written only with --save-imgs.`);
}

/** Runs the plan, prints what `format` makes of the result, and says what was written and flagged. */
export async function runOneStack(
  plan: StackPlan,
  flags: OneStackFlags,
  session: Session,
  format?: (result: StackResult) => string,
): Promise<void> {
  const { signal, terminal } = session;
  if (plan.inputs.length === 0 && !flags.project)
    throw new UsageError('Name the images to align, or their folder.');
  if (flags.relink && !flags.project) throw new UsageError('--relink needs --project.');
  const stored = {
    project: flags.project && resolve(flags.project),
    relink: flags.relink && resolve(flags.relink),
  };
  const engine = session.startEngine(engineOptionsFrom(flags));
  // Loaded while the engine starts.
  const { runStack } = await import('../stack/run-stack.js');
  const stack = valueOf(
    await runStack(engine, { ...plan, ...stored }, { signal, report: terminal.report }).outcome,
  );

  if (format) terminal.print(format(stack));
  for (const report of stack.exports) noteOutput(report, terminal);
  warnOfFlags(stack.frames, stack.alignment.frames, terminal);
}
