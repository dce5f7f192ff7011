import { readFile } from 'node:fs/promises';
import { basename, dirname, extname, resolve } from 'node:path';
import { InputError } from '../stack/files.js';
import type { JobAction } from '../messages/bridge-commands.js';
import type { UserJobState } from '../messages/bridge-state.js';
import { WASI_MODULE } from '../messages/run.js';
import { Supervisor } from '../stack/engine/supervisor.js';
import { forkEngine } from './engine/utility-process.js';
import { WatchedJob } from './engine/watched-job.js';
import { withEntry } from './state/journal.js';
import { state, update } from './state/store.js';
import { chooseFile, chooseFolder, chooseNewFile, confirm, FILTERS } from './window/dialogs.js';

/** A stopped module may have gigabytes of memory to write. */
const SAVING_DEADLINE_MILLISECONDS = 300_000;

/** A new process for each run, apart from the images: a job can harm neither them nor the next job. */
const engine = new Supervisor(() => forkEngine('Stillstack job'));

let chosen: { file: string; trusted: boolean } | undefined;
let running: { watched: WatchedJob; ended: Promise<void> } | undefined;

function change(changes: Partial<UserJobState>): void {
  update({ userJob: { ...state.userJob!, ...changes } });
}

function requireNoJob(): void {
  if (running) throw new InputError('A job is running. Wait for it, or stop it.');
}

/** Compiling runs none of the module's code. */
async function describeModule(file: string): Promise<Pick<UserJobState, 'functions' | 'folders'>> {
  try {
    const module = await WebAssembly.compile(await readFile(file));
    const functions = WebAssembly.Module.exports(module)
      .filter(({ kind, name }) => kind === 'function' && !name.startsWith('stillstack:'))
      .map(({ name }) => name);
    const usesWasi = WebAssembly.Module.imports(module).some((item) => item.module === WASI_MODULE);
    return { functions, folders: usesWasi ? [] : null };
  } catch (error) {
    throw new InputError(`${file} is not a usable WebAssembly module: ${(error as Error).message}`);
  }
}

export async function chooseUserJob(): Promise<void> {
  requireNoJob();
  const file = await chooseFile('Choose a job', FILTERS.jobs, chosen?.file);
  if (!file) return;
  const isWasm = extname(file).toLowerCase() === '.wasm';
  const description = isWasm ? await describeModule(file) : { functions: [], folders: null };
  requireNoJob();
  // WebAssembly reaches nothing but its own memory, and the folders that it is given.
  chosen = { file, trusted: isWasm };
  const kind = isWasm ? 'webassembly' : 'javascript';
  update({ userJob: { name: basename(file), kind, ...description, progress: null, log: [], outcome: null } });
}

export async function addUserJobFolder(): Promise<void> {
  requireNoJob();
  const job = chosen;
  if (!job || !state.userJob?.folders) throw new InputError('Only a WASI module can be given folders.');
  const path = await chooseFolder('Let the job read and change a folder', dirname(job.file));
  if (!path || job !== chosen) return;
  requireNoJob();
  const name = basename(path) || '/';
  const others = state.userJob.folders.filter((folder) => folder.path !== path);
  if (others.some((folder) => folder.name === name))
    throw new InputError(`The job has another folder named ${name} already.`);
  change({ folders: [...others, { path, name }] });
}

export function removeUserJobFolder(name: string): void {
  requireNoJob();
  const folders = state.userJob?.folders;
  if (folders) change({ folders: folders.filter((folder) => folder.name !== name) });
}

export async function startUserJob(options: { call?: string; args: string[]; saveMemory: boolean }) {
  const job = chosen;
  if (!job) throw new InputError('Choose a job first.');
  const { file } = job;
  job.trusted ||= await confirm(
    `Run ${basename(file)}?`,
    'A JavaScript job runs with your rights: it can read, change and delete your files, and use the ' +
      'network. Run only jobs that you trust.',
    'Run',
  );
  if (!job.trusted) return;
  let saveMemory: string | undefined;
  if (options.saveMemory) {
    saveMemory = await chooseNewFile({
      title: 'Save the memory',
      defaultPath: resolve(file, '../memory.bin'),
    });
    if (!saveMemory) return;
    engine.willWriteIn(dirname(saveMemory));
  }
  requireNoJob();
  if (job !== chosen) return;

  change({ log: [], outcome: null });
  const folders = state.userJob!.folders ?? [];
  const request = { file, call: options.call, args: options.args, saveMemory, folders };
  const watched = new WatchedJob({
    engine,
    stopDeadline: saveMemory ? SAVING_DEADLINE_MILLISECONDS : undefined,
    start: (report) => engine.start('run', request, { report }),
    show: (progress) => change({ progress }),
    log: (level, text) => change({ log: withEntry(state.userJob!.log, level, text) }),
  });
  const ended = watched.outcome.then(async (outcome) => {
    await engine.close();
    running = undefined;
    const { status } = outcome;
    const text = status === 'done' ? outcome.value.text : status === 'failed' ? outcome.failure.message : '';
    change({ progress: null, outcome: { status, text } });
  });
  running = { watched, ended };
  await ended;
}

export async function controlUserJob(action: JobAction): Promise<void> {
  running?.watched.control(action);
  if (action === 'stop') await running?.ended;
}
