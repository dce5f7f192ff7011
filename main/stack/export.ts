import { shell } from 'electron';
import { basename, dirname } from 'node:path';
import { OutputsExistError, prepareOutputs } from '../../stack/outputs/prepare.js';
import { inputFiles } from '../../stack/project/project.js';
import type { Run } from '../../stack/run.js';
import type { Solved, Stack } from '../../stack/stack.js';
import { log, notify } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { count } from '../state/wording.js';
import { chooseFolder, confirm } from '../window/dialogs.js';
import { autosave, autosaveSoon } from './autosave.js';
import { runStackJob } from './job.js';
import { confirmFrames } from './load.js';
import { changeProject, startFolder, storedParts, toProject } from './model.js';
import { outputsFor } from './outputs.js';
import type { PendingJob } from './recents.js';
import { shownResult } from './result.js';

type ExportJob = Extract<PendingJob, { kind: 'export' }>;

/** One of the files of `state.lastExport`. */
let exportedFile: string | undefined;

export function notePictures(paths: string[]): void {
  exportedFile = paths[0]!;
  const names = paths.map((path) => basename(path));
  update({ lastExport: { directory: dirname(exportedFile), fileCount: paths.length, names } });
}

export function showExport(): void {
  if (state.lastExport && exportedFile) shell.showItemInFolder(exportedFile);
}

export async function exportStack(): Promise<void> {
  await shownResult();
  const start = state.lastExport?.directory ?? startFolder();
  const directory = await chooseFolder('Choose a folder for the aligned copies', start);
  if (directory)
    await runExport({ kind: 'export', directory, options: state.exportOptions, overwrite: false });
}

/** Writes the files that the folder lacks for the result on show, and asks before replacing any other. */
export async function runExport(job: ExportJob): Promise<void> {
  const result = await shownResult();
  const inTheWay = await runStackJob(job, (run) =>
    writeFiles(run, job, result).catch((error: unknown) => {
      if (error instanceof OutputsExistError) return true;
      throw error;
    }),
  );
  if (!inTheWay) return;
  const detail = `${job.directory} has files of the same names, such as those of an earlier export.`;
  if (await confirm('Replace the files in this folder?', detail, 'Replace')) {
    await runExport({ ...job, overwrite: true });
  }
}

async function writeFiles(run: Run, { directory, options, overwrite }: ExportJob, result: Solved) {
  const project = toProject();
  const stack: Stack = {
    frames: result.frames,
    lightFile: project.lightFile,
    settings: project.settings,
    protectedPaths: inputFiles(project),
  };
  const problems = await confirmFrames(run);
  if (problems.some(({ path, problem }) => path === stack.lightFile && problem === 'missing')) {
    notify('warning', `${stack.lightFile} is missing, so no light file is written.`);
    stack.lightFile = undefined;
  }

  const outputs = await prepareOutputs(run, { outputs: outputsFor(options, directory), overwrite }, stack, {
    project: () => ({ ...project, exports: storedParts().exports }),
    keepExports(exports) {
      changeProject({ exports });
      autosaveSoon();
    },
    settle: autosave,
  });
  const { written, kept } = (await outputs.write(result))[0]!;
  exportedFile = written[0] ?? kept[0];
  update({ lastExport: { directory, fileCount: written.length + kept.length } });
  const already = kept.length > 0 ? `; ${kept.length} were there already` : '';
  log('info', `Wrote ${count(written.length, 'file')} to ${directory}${already}.`);
  if (!result.alignment.finished) notify('warning', 'These copies follow an unfinished alignment.');
}
