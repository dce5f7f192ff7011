import { shell } from 'electron';
import { existsSync } from 'node:fs';
import { mkdir, rmdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { failureOf } from '../../messages/outcome.js';
import { listed } from '../../stack/listed.js';
import { prepareOutputs } from '../../stack/outputs/prepare.js';
import type { Run } from '../../stack/run.js';
import type { Solved, Stack } from '../../stack/stack.js';
import { log, notify } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { count } from '../state/wording.js';
import { chooseFolder, confirm } from '../window/dialogs.js';
import { autosave, autosaveSoon } from './autosave.js';
import { runStackJob } from './job.js';
import { confirmFrames } from './load.js';
import { changeProject, startFolder, storedParts, toProject, withHeededBalance } from './model.js';
import { originalsOf } from './originals.js';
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

/** The originals' own folder would be refused, so one inside it is proposed. A dialog can start only in one that exists. */
async function chooseCopiesFolder(): Promise<string | undefined> {
  const choose = (start?: string) => chooseFolder('Choose a folder for the aligned copies', start);
  if (state.lastExport && !state.lastExport.names) return choose(state.lastExport.directory);
  const proposed = join(startFolder()!, 'aligned');
  const isNew = await mkdir(proposed).then(
    () => true,
    () => false,
  );
  const chosen = await choose(existsSync(proposed) ? proposed : startFolder());
  if (isNew && chosen !== proposed) await rmdir(proposed).catch(() => {});
  return chosen;
}

export async function exportStack(): Promise<void> {
  await shownResult();
  const directory = await chooseCopiesFolder();
  if (directory)
    await runExport({ kind: 'export', directory, options: state.exportOptions, overwrite: false });
}

/** Writes the files that the folder lacks for the result on show, and asks before replacing any other. */
export async function runExport(job: ExportJob): Promise<void> {
  const result = await shownResult();
  const inTheWay = await runStackJob(
    job,
    (run) =>
      writeFiles(run, job, result).catch((error: unknown) => {
        if (failureOf(error).cause === 'outputs-exist') return true;
        throw error;
      }),
    (warning) => notify('warning', warning),
  );
  if (!inTheWay) return;
  const detail = `${job.directory} has files of the same names, such as those of an earlier export.`;
  if (await confirm('Replace the files in this folder?', detail, 'Replace')) {
    await runExport({ ...job, overwrite: true });
  }
}

/** Before it `hasBegun`, whatever is there is an earlier export's. */
function noteStop(directory: string, files: string[], hasBegun: boolean): void {
  const there = hasBegun ? files.filter((path) => existsSync(path)).map((path) => basename(path)) : [];
  const what =
    there.length > 0
      ? `${there.length} of ${files.length} files are in ${directory}: ${listed(there, 3)}`
      : 'Nothing was written';
  notify('warning', `The export was stopped. ${what}. Export to the same folder to finish it.`);
}

async function writeFiles(run: Run, { directory, options, overwrite }: ExportJob, result: Solved) {
  const project = toProject();
  const stack: Stack = {
    frames: result.frames,
    lightFile: project.lightFile,
    settings: project.settings,
    protectedPaths: await originalsOf(run, project),
  };
  const problems = await confirmFrames(run);
  if (problems.some(({ path, problem }) => path === stack.lightFile && problem === 'missing')) {
    notify('warning', `${stack.lightFile} is missing, so no light file is written.`);
    stack.lightFile = undefined;
  }

  let hasBegun = false;
  const outputs = await prepareOutputs(
    run,
    { outputs: outputsFor(withHeededBalance(options), directory), overwrite },
    stack,
    {
      project: () => ({ ...project, exports: storedParts().exports }),
      keepExports(exports) {
        hasBegun = true;
        changeProject({ exports });
        autosaveSoon();
      },
      settle: autosave,
    },
  );
  const [report] = await outputs.write(result).catch((error: unknown) => {
    if (run.signal.aborted) noteStop(directory, outputs.files, hasBegun);
    throw error;
  });
  const { written, kept } = report!;
  exportedFile = written[0] ?? kept[0];
  update({ lastExport: { directory, fileCount: written.length + kept.length } });
  const already = kept.length > 0 ? `; ${kept.length} were there already` : '';
  log('info', `Wrote ${count(written.length, 'file')} to ${directory}${already}.`);
  if (!result.alignment.finished) notify('warning', 'These copies follow an unfinished alignment.');
}
