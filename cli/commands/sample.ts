import { resolve } from 'node:path';
import type { Command } from 'commander';
import { valueOf } from '../../messages/outcome.js';
import { addEngineFlags, engineOptionsFrom, type EngineFlags } from '../flags/engine-flags.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .description('render a small misaligned stack to try things on')
    .argument('<dir>', 'the folder for the frames and for truth.json, their true motions')
    .option('--overwrite', 'replace different files of the same names');
  addEngineFlags(command).action(async (folder: string, flags: EngineFlags & { overwrite?: true }) => {
    const { signal, terminal } = session;
    const directory = resolve(folder);
    const engine = session.startEngine(engineOptionsFrom(flags));
    const request = { directory, overwrite: flags.overwrite };
    const { frames } = valueOf(
      await engine.start('sample', request, { signal, report: terminal.report }).outcome,
    );
    terminal.eraseBar();
    terminal.note(`Wrote ${frames.length} frames and their true motions (truth.json) to ${directory}`);
  });
}
