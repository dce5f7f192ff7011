import { join } from 'node:path';
import { inputFiles } from '../../stack/project/project.js';
import { Ledger } from '../../stack/outputs/ledger.js';
import { OutputsExistError, planOutputs } from '../../stack/outputs/prepare.js';
import type { Stack, StackPlan } from '../../stack/plan.js';
import type { Run } from '../../stack/run.js';
import { log, notify } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { count } from '../state/wording.js';
import { chooseFolder, confirm } from '../window/dialogs.js';
import { autosave, autosaveSoon } from './autosave.js';
import { runStackJob } from './job.js';
import { checkStackFiles, markProblems, refuseLostFrames } from './load.js';
import { hidden, startFolder, toProject } from './model.js';
import type { PendingJob } from './recents.js';
import { shownResult, type ShownResult } from './result.js';

type ExportJob = Extract<PendingJob, { kind: 'export' }>;

const TRANSFORM_FILES = {
  none: [],
  json: ['transforms.json'],
  csv: ['transforms.csv'],
  both: ['transforms.json', 'transforms.csv'],
};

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

async function writeFiles(run: Run, { directory, options, overwrite }: ExportJob, result: ShownResult) {
  const { workingAreaOnly, transforms, ...settings } = options;
  const project = toProject();
  const plan: StackPlan = {
    inputs: [],
    settings: {},
    exports: [{ directory, settings, workingArea: workingAreaOnly }],
    transforms: TRANSFORM_FILES[transforms].map((name) => join(directory, name)),
    overwrite,
  };
  const stack: Stack = {
    frames: result.frames,
    lightFile: project.lightFile,
    settings: project.settings,
    protectedPaths: inputFiles(project),
  };
  // An export reads the files again, so they must still be the ones that were aligned.
  const problems = await checkStackFiles(run);
  markProblems(problems);
  refuseLostFrames();
  if (problems.some(({ path, problem }) => path === stack.lightFile && problem === 'missing')) {
    notify('warning', `${stack.lightFile} is missing, so no light file is written.`);
    stack.lightFile = undefined;
  }

  const ledger = new Ledger(run, {
    project: () => ({ ...project, exports: hidden.project.exports }),
    save({ exports }) {
      hidden.project.exports = exports;
      autosaveSoon();
    },
    settle: autosave,
  });
  const outputs = await planOutputs(run, plan, stack, ledger);
  const { written, kept } = (await outputs.write(result, 1)).exports[0]!;
  hidden.exportedFile = written[0] ?? kept[0];
  update({ lastExport: { directory, fileCount: written.length + kept.length } });
  const already = kept.length > 0 ? `; ${kept.length} were there already` : '';
  log('info', `Wrote ${count(written.length, 'file')} to ${directory}${already}.`);
  if (!result.alignment.finished) notify('warning', 'These copies follow an unfinished alignment.');
}
