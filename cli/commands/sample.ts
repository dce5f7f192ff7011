import { resolve } from 'node:path';
import type { Command } from 'commander';
import { valueOf } from '../../messages/outcome.js';
import { SAMPLE_KINDS, type SampleKind } from '../../messages/sample.js';
import { addEngineFlags, engineOptionsFrom, type EngineFlags } from '../flags/engine-flags.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .description('render a small misaligned stack to try things on')
    .argument('<dir>', 'the folder for the frames and for truth.json, their true motions')
    .addOption(
      command
        .createOption('--kind <name>', 'what changes from frame to frame')
        .choices(SAMPLE_KINDS)
        .default('light'),
    )
    .option('--overwrite', 'replace different files of the same names');
  addEngineFlags(command).action(
    async (folder: string, flags: EngineFlags & { kind: SampleKind; overwrite?: true }) => {
      const { signal, terminal } = session;
      const directory = resolve(folder);
      const engine = session.startEngine(engineOptionsFrom(flags));
      const request = { directory, kind: flags.kind, overwrite: flags.overwrite };
      const { frames } = valueOf(
        await engine.start('sample', request, { signal, report: terminal.report }).outcome,
      );
      terminal.eraseBar();
      terminal.note(`Wrote ${frames.length} frames and their true motions (truth.json) to ${directory}`);
    },
  );
}
