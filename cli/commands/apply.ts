import { resolve } from 'node:path';
import type { Command } from 'commander';
import { exportSettingsSchema } from '../../messages/export.js';
import { valueOf } from '../../messages/outcome.js';
import { matchTransforms } from '../../stack/transforms/match-transforms.js';
import { readTransforms } from '../../stack/transforms/read-transforms.js';
import { addEngineFlags, engineOptionsFrom, type EngineFlags } from '../flags/engine-flags.js';
import { addExportFlags, exportSettingsFrom, type ExportFlags } from '../flags/export-flags.js';
import { noteExport, warnOfFlags } from '../results.js';
import type { Session } from '../session.js';

interface ApplyFlags extends ExportFlags, EngineFlags {
  outDir: string;
}

export function define(command: Command, session: Session): void {
  command
    .description('put saved transforms on another stack, and write the aligned copies')
    .argument('<transforms>', 'a file written by align --save-transforms, or what align printed')
    .argument('<inputs...>', 'image files, a folder, a glob, a multi-page TIFF or an RTI .lp file')
    .optionsGroup('Saving:')
    .option('--out-dir <dir>', 'the folder for the images', 'out');
  addEngineFlags(addExportFlags(command)).action((file: string, inputs: string[], flags: ApplyFlags) =>
    apply(resolve(file), inputs, flags, session),
  );
}

async function apply(file: string, inputs: string[], flags: ApplyFlags, session: Session): Promise<void> {
  const { signal, terminal } = session;
  const watch = { signal, report: terminal.report };
  const engine = session.startEngine(engineOptionsFrom(flags));

  const existing = flags.overwrite ? 'replace' : 'refuse';
  const settings = exportSettingsSchema.parse({ ...exportSettingsFrom(flags), existing });
  const transforms = await readTransforms(file);
  const found = valueOf(await engine.start('find', { inputs }, watch).outcome);
  const { frames, reference, notes } = await matchTransforms(transforms, found.frames);
  for (const note of notes) terminal.log('warning', note);

  const directory = resolve(flags.outDir);
  const request = {
    frames,
    reference,
    directory,
    settings,
    lightFile: found.lightFile,
    protectedPaths: [file, ...(found.leftOut ?? [])],
  };
  noteExport(valueOf(await engine.start('export', request, watch).outcome), terminal);
  warnOfFlags(frames, frames, terminal);
}
