import { exportOptionsSchema, stackSettingsSchema } from '../../messages/bridge-commands.js';
import type { AppState } from '../../messages/bridge-state.js';

type Listener = (changes: Partial<AppState>) => void;

export const NO_STACK = {
  stack: null,
  frames: [],
  offersRaw: false,
  kind: null,
  reference: 'auto',
  maskName: null,
  alignment: null,
  convergence: [],
  merge: null,
  merged: null,
  lights: null,
  history: { undo: null, redo: null },
  interrupted: null,
  lastExport: null,
} satisfies Partial<AppState>;

/** Changed only through `update`, and each part is replaced whole. */
export const state: Readonly<AppState> = {
  ...NO_STACK,
  theme: 'system',
  remembered: {},
  recents: [],
  settings: stackSettingsSchema.parse({}),
  job: null,
  exportOptions: exportOptionsSchema.parse({}),
  notices: [],
  log: [],
  queue: [],
  queueProgress: null,
  queueOutput: null,
  queueRecipe: null,
  userJob: null,
};

const listeners = new Set<Listener>();

export function update(changes: Partial<AppState>): void {
  Object.assign(state, changes);
  for (const listener of listeners) listener(changes);
}

/** Calls `listener` whenever one of `keys` is updated, or any part if there are none. */
export function watch(keys: (keyof AppState)[], listener: Listener): void {
  listeners.add((changes) => {
    if (keys.length === 0 || keys.some((key) => key in changes)) listener(changes);
  });
}
