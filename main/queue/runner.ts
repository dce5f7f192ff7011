import { Notification } from 'electron';
import type { JobAction } from '../../messages/bridge-commands.js';
import type { JobHandle } from '../../messages/engine.js';
import type { Report } from '../../messages/events.js';
import { declarationOf } from '../../messages/merge-kinds.js';
import type { Outcome } from '../../messages/outcome.js';
import { type Recipe, runQueuedStack, type StackSummary } from '../../stack/batch/queued-stack.js';
import { Supervisor } from '../../stack/engine/supervisor.js';
import { listed } from '../../stack/listed.js';
import { Run } from '../../stack/run.js';
import { forkEngine } from '../engine/utility-process.js';
import { WatchedJob } from '../engine/watched-job.js';
import { isProjectFile } from '../stack/open.js';
import { outputsFor, pictureOutputs } from '../stack/outputs.js';
import { log, notify } from '../state/journal.js';
import { update } from '../state/store.js';
import { count } from '../state/wording.js';
import { showWindow } from '../window/window.js';
import {
  changeItem,
  findItem,
  queueFile,
  type QueueItem,
  setQueue,
  showQueue,
  WAITING,
} from './queue-file.js';
import { hasRawFiles } from './raw-files.js';

/** Its own, so that the queue neither unloads the open stack nor takes it down. */
const engine = new Supervisor(() => forkEngine('Stillstack queue'));

let working = Promise.resolve();
/** Set from the first stack to the end of the last, but not while the engine closes. */
let watched: WatchedJob | undefined;
/** The last thing that the user asked of the queue. It outlasts the stack that was running then. */
let wish: JobAction = 'resume';
let quitting = false;

const nextItem = () => queueFile.value.items.find(({ status }) => status === 'waiting');

function putBack(status: QueueItem['status']): void {
  setQueue({
    items: queueFile.value.items.map((item) => (item.status === status ? { ...item, ...WAITING } : item)),
  });
}

/** Shows the queue as it was left, and goes on if it was working then. */
export async function restoreQueue(): Promise<void> {
  showQueue();
  if (queueFile.value.items.some(({ status }) => status === 'running')) putBack('running');
  if (queueFile.value.active) await startQueue();
}

export function startQueue(): Promise<void> {
  if (!watched) {
    putBack('stopped');
    working = work();
  }
  return working;
}

export function controlQueue(action: JobAction): void {
  if (!watched || wish === 'stop') return;
  wish = action;
  watched.control(action);
  setQueue({ active: action === 'resume' });
}

/** Stops for quitting: a queue that was working goes on at the next launch. */
export async function suspendQueue(): Promise<void> {
  quitting = true;
  wish = 'stop';
  watched?.control('stop');
  await working;
}

async function work(): Promise<void> {
  const ended: QueueItem['status'][] = [];
  wish = 'resume';
  setQueue({ active: true });
  const isStopped = () => wish === 'stop';
  for (let item; !isStopped() && (item = nextItem());) {
    changeItem(item.id, { status: 'running' });
    changeItem(item.id, describe(await runItem(item), item));
    const { status, message } = findItem(item.id)!;
    log(status === 'failed' ? 'error' : 'info', `${item.name}: ${message}`);
    ended.push(status);
  }
  watched = undefined;
  if (!quitting) setQueue({ active: false });
  const closed = engine.close();
  update({ queueProgress: null });
  if (!isStopped() && ended.length > 0) announce(ended);
  await closed;
}

/** A queued project brings its own settings. */
function aligningOf({ folder, settings, merge, suitsKind }: QueueItem): Pick<Recipe, 'settings' | 'preset'> {
  if (isProjectFile(folder)) return { settings: {} };
  if (!suitsKind) return { settings };
  return {
    settings: { ...settings, model: undefined },
    preset: (merge && declarationOf(merge.kind).stack) ?? 'auto',
  };
}

function watchJob<Value>(name: string, start: (report: Report) => JobHandle<Value>): Promise<Outcome<Value>> {
  const job = new WatchedJob({
    engine,
    start,
    show: (queueProgress) => update({ queueProgress }),
    log: (level, text) => log(level === 'info' ? 'debug' : level, `${name}: ${text}`),
  });
  watched = job;
  job.control(wish);
  return job.outcome;
}

/**
 * One white balance serves a whole queue, so a stack without RAW files goes without it and without a warning. Pairs get
 * the warning, since their JPEGs are taken.
 */
async function withHeededBalance(item: QueueItem): Promise<QueueItem> {
  const { name, folder, exportOptions, merge } = item;
  const isRaw = await watchJob(name, (report) =>
    Run.start(engine, { report }, (run) => hasRawFiles(run, folder)),
  );
  // The stack's own run reports whatever went wrong here.
  if (isRaw.status !== 'done' || isRaw.value) return item;
  return {
    ...item,
    exportOptions: { ...exportOptions, whiteBalance: undefined },
    merge: merge && { ...merge, whiteBalance: undefined },
  };
}

async function runItem(item: QueueItem): Promise<Outcome<StackSummary>> {
  // A job must begin before anything is awaited, since `watched` is what tells that the queue is working.
  const hasBalance = (item.merge ?? item.exportOptions).whiteBalance !== undefined;
  const { name, folder, exportOptions, merge, overwrite } = hasBalance ? await withHeededBalance(item) : item;
  const recipe = {
    ...aligningOf(item),
    outputs: merge
      ? pictureOutputs(merge, exportOptions)
      : outputsFor({ ...exportOptions, workingAreaOnly: false }, '.'),
    overwrite,
    skipBadFiles: true,
    outputRoot: queueFile.value.output ?? undefined,
  };
  return watchJob(name, (report) => runQueuedStack(engine, folder, recipe, { report }));
}

function describe(outcome: Outcome<StackSummary>, { merge }: QueueItem): Partial<QueueItem> {
  if (outcome.status === 'stopped') return { status: 'stopped', message: 'Stopped; it goes on from here.' };
  if (outcome.status === 'failed') {
    const { message, cause } = outcome.failure;
    return { status: 'failed', message, cause };
  }
  const { status, project, frames, flagged, leftOut = [] } = outcome.value;
  if (status === 'busy') return { status: 'failed', message: 'Another runner is working on this stack.' };
  const done =
    status === 'skipped' ? 'Done before' : `${merge ? 'Merged' : 'Aligned'} ${count(frames, 'frame')}`;
  const concerns = [
    flagged > 0 && `${flagged} flagged`,
    leftOut.length > 0 && `left out as unreadable: ${listed(leftOut, 3)}`,
  ].filter(Boolean);
  return {
    status: concerns.length > 0 ? 'flagged' : 'done',
    project,
    message: `${[done, ...concerns].join('; ')}.`,
  };
}

function announce(ended: QueueItem['status'][]): void {
  const parts = (['done', 'flagged', 'failed'] as const).flatMap((status) => {
    const stacks = ended.filter((each) => each === status).length;
    return stacks > 0 ? [`${count(stacks, 'stack')} ${status}`] : [];
  });
  const [title, body] = ['The queue has finished', `${parts.join(', ')}.`];
  notify(ended.every((status) => status === 'done') ? 'info' : 'warning', `${title}: ${body}`);
  if (Notification.isSupported()) new Notification({ title, body }).on('click', showWindow).show();
}
