import { resolve } from 'node:path';
import type { Command } from 'commander';
import { valueOf } from '../../messages/outcome.js';
import { UsageError } from '../exit-status.js';
import { addEngineFlags, engineOptionsFrom, type EngineFlags } from '../flags/engine-flags.js';
import { addStackFlags, recipeFrom, type StackFlags } from '../flags/stack-flags.js';
import { alignmentAsJson, alignmentAsLines, noteOutput, warnOfFlags } from '../results.js';
import type { Session } from '../session.js';

interface AlignFlags extends StackFlags, EngineFlags {
  outDir: string;
  saveTransforms?: string[];
  project?: string;
  relink?: string;
  json?: true;
}

const UNNEEDED_LOWRR_FLAGS = ['--equalize', '--lambda', '--rho', '--sparse-switch'];
const IMAGE_FLAGS = ['--out-dir', '--format', '--quality', '--resampling', '--borders'];

export function define(command: Command, session: Session): void {
  command
    .description('align a stack, and print a line of motion parameters for each frame')
    .argument('[inputs...]', 'image files, a folder, a glob, a multi-page TIFF or an RTI .lp file')
    .option('--json', "print JSON, with each frame's matrix, status and estimated error");
  addStackFlags(command)
    .option('--out-dir <dir>', 'the folder for the images', 'out')
    .option(
      '--save-transforms <file>',
      'write the transforms as .json or .csv; may be repeated',
      (file, files: string[] = []) => [...files, resolve(file)],
    )
    .option('--project <file>', 'checkpoint in this file, and resume from it when run again')
    .option('--relink <dir>', "look here for the project's missing images");
  for (const flag of UNNEEDED_LOWRR_FLAGS) command.addOption(command.createOption(`${flag} <x>`).hideHelp());
  addEngineFlags(command).action((inputs: string[], flags: AlignFlags) => {
    const typed = (names: string[]) => names.filter((name) => wasTyped(command, name)).join(', ');
    const unneeded = typed(UNNEEDED_LOWRR_FLAGS);
    if (unneeded) session.terminal.note(`Ignoring ${unneeded}: this method needs no such setting.`);
    const idle = !flags.saveImgs && !flags.saveCrop && typed(IMAGE_FLAGS);
    if (idle) session.terminal.log('warning', `Ignoring ${idle}: images are written only with --save-imgs.`);
    return align(inputs, flags, session);
  });
}

function wasTyped(command: Command, flag: string): boolean {
  const option = command.options.find(({ long }) => long === flag)!;
  return command.getOptionValueSource(option.attributeName()) === 'cli';
}

async function align(inputs: string[], flags: AlignFlags, session: Session): Promise<void> {
  const { signal, terminal } = session;
  if (inputs.length === 0 && !flags.project)
    throw new UsageError('Name the images to align, or their folder.');
  if (flags.relink && !flags.project) throw new UsageError('--relink needs --project.');
  const plan = {
    inputs,
    ...recipeFrom(flags, resolve(flags.outDir), flags.saveTransforms),
    project: flags.project && resolve(flags.project),
    relink: flags.relink && resolve(flags.relink),
  };
  const engine = session.startEngine(engineOptionsFrom(flags));
  // Loaded while the engine starts.
  const { runStack } = await import('../../stack/run-stack.js');
  const stack = valueOf(await runStack(engine, plan, { signal, report: terminal.report }).outcome);

  terminal.print(flags.json ? alignmentAsJson(stack) : alignmentAsLines(stack));
  for (const report of stack.exports) noteOutput(report, terminal);
  warnOfFlags(stack.frames, stack.alignment.frames, terminal);
}
