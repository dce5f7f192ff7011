import { clipboard, type OpenDialogOptions, shell } from 'electron';
import { type CheckedCommand, rememberedSchema } from '../messages/bridge-commands.js';
import { openOrQueue } from './open-paths.js';
import * as queue from './queue/edit.js';
import { setQueue } from './queue/queue-file.js';
import { controlQueue, startQueue } from './queue/runner.js';
import { isQuitting } from './quit.js';
import { chooseLights, resetLights, setLight, setSphere } from './rti/edit.js';
import { saveLights, saveView } from './rti/save.js';
import { align } from './stack/align.js';
import * as edit from './stack/edit.js';
import { exportStack, showExport } from './stack/export.js';
import { travel, undoably } from './stack/history.js';
import { controlJob } from './stack/job.js';
import { findSource, startFolder } from './stack/model.js';
import { closeStack, openPaths, openRawFiles, openRecent, openSample } from './stack/open.js';
import { alignAndMerge } from './stack/picture/preview.js';
import { savePicture } from './stack/picture/save.js';
import { setMerge } from './stack/picture/settings.js';
import { addStroke, clearStrokes } from './stack/picture/strokes.js';
import { loadStack, resumeInterrupted } from './stack/recovery.js';
import { relink } from './stack/relink.js';
import { leaveUnmoved, nudgeFrames, refineFrames, resetFrames } from './stack/rescue.js';
import { saveStack } from './stack/save.js';
import { applyTransforms, saveTransforms } from './stack/transforms.js';
import { attempt, attemptAnew, dismissNotice } from './state/journal.js';
import { state, update } from './state/store.js';
import { prefer } from './storage/preferences.js';
import {
  addUserJobFolder,
  chooseUserJob,
  controlUserJob,
  removeUserJobFolder,
  startUserJob,
} from './user-job.js';
import { choosePaths, FILTERS } from './window/dialogs.js';

type Handlers = {
  [Type in CheckedCommand['type']]: (command: Extract<CheckedCommand, { type: Type }>) => unknown;
};

const choose = (options: OpenDialogOptions) => choosePaths({ defaultPath: startFolder(), ...options });
const FILES: OpenDialogOptions['properties'] = ['openFile', 'multiSelections'];
const FOLDERS: OpenDialogOptions['properties'] = ['openDirectory', 'multiSelections'];

const handlers: Handlers = {
  'open-files': () =>
    choose({ title: 'Open files', filters: FILTERS.stacks, properties: FILES }).then(openOrQueue),
  'open-folder': () => choose({ title: 'Open a folder', properties: FOLDERS }).then(openOrQueue),
  'open-project': () =>
    choose({ title: 'Open a project', filters: FILTERS.projects, properties: ['openFile'] }).then(openPaths),
  'open-sample': ({ kind }) => openSample(kind),
  'open-recent': ({ id }) => openRecent(id),
  'open-raw-files': openRawFiles,
  'decline-raw-files': () => update({ offersRaw: false }),
  'close-stack': closeStack,
  'save-project': () => saveStack(false),
  'save-project-as': () => saveStack(true),

  'add-frames': () =>
    choose({ title: 'Add frames', filters: FILTERS.images, properties: FILES }).then(edit.addFrames),
  'remove-frames': ({ ids }) => edit.removeFrames(ids),
  'exclude-frames': ({ ids, excluded }) => edit.excludeFrames(ids, excluded),
  'load-frames': loadStack,
  relink: ({ id }) => relink(id),

  'set-kind': ({ kind }) => edit.setKind(kind),
  'set-reference': ({ id }) => edit.setReference(id),
  'set-settings': ({ settings }) => edit.setSettings(settings),
  'choose-mask': edit.chooseMask,
  'clear-mask': () => edit.setMask(),
  undo: () => travel('undo'),
  redo: () => travel('redo'),

  align,
  'nudge-frames': ({ ids, ...move }) => nudgeFrames(ids, move),
  'leave-unmoved': ({ ids }) => leaveUnmoved(ids),
  'refine-frames': ({ ids }) => refineFrames(ids),
  'reset-frames': ({ ids }) => resetFrames(ids),
  'control-job': ({ action }) => controlJob(action),
  'resume-interrupted': resumeInterrupted,

  'set-merge': ({ merge }) => setMerge(merge),
  merge: alignAndMerge,
  'add-stroke': ({ id, line }) => addStroke(id, line),
  'clear-strokes': clearStrokes,
  'save-picture': ({ options }) => savePicture(options),

  'set-sphere': ({ sphere }) => setSphere(sphere),
  'set-light': ({ id, light }) => setLight(id, light),
  'reset-lights': resetLights,
  'choose-lights': chooseLights,
  'save-lights': saveLights,
  'save-view': ({ lighting, stops }) => saveView(lighting, stops),

  'set-export-options': ({ options }) => prefer({ exportOptions: options }),
  export: exportStack,
  'save-transforms': saveTransforms,
  'apply-transforms': applyTransforms,
  'show-export': showExport,
  'show-frame': ({ id }) => findSource(id) && shell.showItemInFolder(findSource(id)!.path),

  'set-theme': ({ theme }) => prefer({ theme }),
  remember: ({ values }) =>
    prefer({ remembered: rememberedSchema.parse({ ...state.remembered, ...values }) }),
  'dismiss-notice': ({ id }) => dismissNotice(id),
  'clear-log': () => update({ log: [] }),
  'copy-text': ({ text }) => clipboard.writeText(text),

  'queue-add': () =>
    choose({ title: 'Add folders to the queue', properties: FOLDERS }).then(queue.addToQueue),
  'queue-start': startQueue,
  'queue-control': ({ action }) => controlQueue(action),
  'queue-move': ({ id, to }) => queue.moveInQueue(id, to),
  'queue-retry': ({ id }) => queue.retryInQueue(id),
  'queue-remove': ({ id }) => queue.removeFromQueue(id),
  'queue-clear-finished': queue.clearFinished,
  'queue-open': ({ id }) => queue.openQueued(id),
  'queue-show': ({ id }) => queue.showQueued(id),
  'queue-choose-output': queue.chooseQueueOutput,
  'queue-clear-output': () => setQueue({ output: null }),
  'queue-set-recipe': ({ id, recipe }) => queue.setRecipe(id, recipe),

  'user-job-choose': chooseUserJob,
  'user-job-add-folder': addUserJobFolder,
  'user-job-remove-folder': ({ name }) => removeUserJobFolder(name),
  'user-job-start': startUserJob,
  'user-job-control': ({ action }) => controlUserJob(action),
};

/** The commands that can be undone, as Undo names them. */
const EDITS: Partial<Record<CheckedCommand['type'], string>> = {
  'exclude-frames': 'exclusion',
  'set-reference': 'reference',
  'set-settings': 'setting',
  'choose-mask': 'mask',
  'clear-mask': 'mask',
  'set-kind': 'kind of stack',
  'nudge-frames': 'nudge',
  'leave-unmoved': 'leaving unmoved',
  'refine-frames': 'refining',
  'reset-frames': 'reset',
  'set-merge': 'picture setting',
  'set-sphere': 'sphere',
  'set-light': 'light',
  'reset-lights': 'reset of the lights',
  'choose-lights': 'choice of lights',
  'add-stroke': 'brush stroke',
  'clear-strokes': 'clearing of strokes',
};

/** The commands that cannot mend the cause of an error. */
const PASSIVE = /^(remember|dismiss-notice|decline-.*|clear-log|copy-text|set-theme|show-.*|.*control.*)$/;

/** Carries out a command of the page or the menu. Never rejects. */
export async function runCommand(command: CheckedCommand): Promise<void> {
  const handler = handlers[command.type] as (command: CheckedCommand) => unknown;
  const label = EDITS[command.type];
  const run = () => handler(command);
  if (!isQuitting())
    await (PASSIVE.test(command.type) ? attempt : attemptAnew)(
      label ? () => undoably(label, run, 'continues' in command && command.continues) : run,
    );
}
