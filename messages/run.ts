import type { JobEvent } from './events.js';

/** The imports of WASI preview 1. */
export const WASI_MODULE = 'wasi_snapshot_preview1';

/** The export that makes a module a WASI command, which takes text as its arguments. */
export const COMMAND_EXPORT = '_start';

/** A folder that a WASI module may read and change. */
export interface RunFolder {
  path: string;
  /** What the module knows it as. */
  name: string;
}

/** A user's own job. */
export interface RunRequest {
  /** The absolute path of a JavaScript module or a `.wasm` file. */
  file: string;
  /** The export to call. A JavaScript module's default export, or a WASI command's start, if left out. */
  call?: string;
  /** As the user typed them. A WebAssembly function takes numbers. */
  args?: string[];
  /** Where to write a WebAssembly job's memory, when it finishes and when it is stopped. */
  saveMemory?: string;
  folders?: RunFolder[];
  /** A WASI module's standard output is for a file or a pipe: report its bytes, and not its lines. */
  rawOutput?: boolean;
}

/** What a WASI module writes to its standard output: the line that is in `text`, or raw bytes. */
export type OutputEvent = Extract<JobEvent, { type: 'log' }> & { stdout: 'line' | Uint8Array };

export interface RunResult {
  /** What the job returned, ready to print. Empty if it returned nothing. */
  text: string;
}

export interface InstrumentRequest {
  /** Absolute paths. */
  file: string;
  output: string;
}
