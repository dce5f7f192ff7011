import { resolve } from 'node:path';
import type { Command } from 'commander';
import { recipeFrom } from '../flags/stack-flags.js';
import {
  addOneStackFlags,
  INPUTS_HELP,
  type OneStackFlags,
  runOneStack,
  typedFlags,
  warnOfIdleFlags,
} from '../one-stack.js';
import { alignmentAsJson, alignmentAsLines } from '../results.js';
import type { Session } from '../session.js';

const UNNEEDED_LOWRR_FLAGS = ['--equalize', '--lambda', '--rho', '--sparse-switch'];
const IMAGE_FLAGS = ['--out-dir', '--format', '--quality', '--resampling', '--borders', '--white-balance'];

export function define(command: Command, session: Session): void {
  command
    .description('align a stack, and print a line of motion parameters for each frame')
    .argument('[inputs...]', INPUTS_HELP)
    .option('--json', "print JSON, with each frame's matrix, status and estimated error");
  for (const flag of UNNEEDED_LOWRR_FLAGS) command.addOption(command.createOption(`${flag} <x>`).hideHelp());
  addOneStackFlags(command).action((inputs: string[], flags: OneStackFlags) => {
    const unneeded = typedFlags(command, UNNEEDED_LOWRR_FLAGS);
    if (unneeded) session.terminal.note(`Ignoring ${unneeded}: this method needs no such setting.`);
    warnOfIdleFlags(command, flags, IMAGE_FLAGS, session);
    const plan = { inputs, ...recipeFrom(flags, resolve(flags.outDir), flags.saveTransforms) };
    return runOneStack(plan, flags, session, flags.json ? alignmentAsJson : alignmentAsLines);
  });
}
