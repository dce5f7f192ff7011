import { resolve } from 'node:path';
import type { Command } from 'commander';
import { MERGE_KINDS } from '../../messages/merge-kinds.js';
import { UsageError } from '../exit-status.js';
import { addMergeFlags, type MergeFlags, mergeKindOf, mergeWishFrom } from '../flags/merge-flags.js';
import { recipeFrom } from '../flags/stack-flags.js';
import {
  addOneStackFlags,
  INPUTS_HELP,
  type OneStackFlags,
  runOneStack,
  warnOfIdleFlags,
} from '../one-stack.js';
import { alignmentAsJson } from '../results.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .description('align a stack, and merge it into one picture')
    .argument('<kind>', MERGE_KINDS.join(', '))
    .argument('[inputs...]', INPUTS_HELP)
    .option('--json', "print JSON, with each frame's matrix, status and estimated error")
    .optionsGroup('Merging:')
    .option('-o, --out <file>', 'the picture; its extension chooses the format');
  addOneStackFlags(addMergeFlags(command)).action(
    (name: string, inputs: string[], flags: OneStackFlags & MergeFlags & { out?: string }) => {
      const kind = mergeKindOf(name);
      if (!flags.out) throw new UsageError('Name the picture to write, as in --out merged.tif.');
      warnOfIdleFlags(command, flags, ['--out-dir', '--format'], session);
      const wish = mergeWishFrom(kind, resolve(flags.out), flags);
      const plan = {
        inputs,
        unaligned: !flags.align,
        ...recipeFrom(flags, resolve(flags.outDir), flags.saveTransforms, [wish]),
      };
      return runOneStack(plan, flags, session, flags.json && alignmentAsJson);
    },
  );
}
