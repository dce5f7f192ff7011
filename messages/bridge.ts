import type { Command, DropTarget } from './bridge-commands.js';
import type { AppState } from './bridge-state.js';
import type { Answers, Question } from './inspect.js';
import type { ViewImage, ViewRequest } from './view.js';

/** Menu items that the page carries out. Main carries out the others. */
export type MenuCommand =
  | 'zoom-in'
  | 'zoom-out'
  | 'zoom-fit'
  | 'zoom-actual'
  | 'next-frame'
  | 'previous-frame'
  | 'toggle-play'
  | 'toggle-aligned'
  | 'view-frame'
  | 'view-split'
  | 'view-mean'
  | 'view-edges'
  | 'view-merged'
  | 'undo'
  | 'redo'
  | 'make-picture'
  | 'save-picture'
  | 'show-export'
  | 'show-log'
  | 'show-queue'
  | 'show-user-job'
  | 'show-manual'
  | 'show-shortcuts';

/** What the page finds at `window.stillstack`. */
export interface Bridge {
  platform: string;
  /** Gives the whole state first, then the parts that changed. Returns a function that unsubscribes. */
  onState(listener: (changes: Partial<AppState>) => void): () => void;
  onMenu(listener: (command: MenuCommand) => void): () => void;
  /** Resolves when the command, with any job it starts, has ended. What goes wrong becomes a notice. */
  send(command: Command): Promise<void>;
  /** Takes the files of a drop event. A `File` that the page made itself has no path, and is ignored. */
  drop(files: File[], target: DropTarget): Promise<void>;
  /** Null when a frame is not loaded or the engine is gone. */
  view(frameIds: string[], request: ViewRequest): Promise<ViewImage | null>;
  /** Null likewise, and when the file cannot be read. */
  inspect<Asked extends Question>(question: Asked): Promise<Answers[Asked['about']] | null>;
}

export interface StateMessage {
  whole: boolean;
  changes: Partial<AppState>;
}

export const channels = {
  attach: 'stillstack:attach',
  state: 'stillstack:state',
  menu: 'stillstack:menu',
  command: 'stillstack:command',
  drop: 'stillstack:drop',
  view: 'stillstack:view',
  inspect: 'stillstack:inspect',
} as const;
