/** A user's own job. */
export interface RunRequest {
  /** The absolute path of a JavaScript module or a `.wasm` file. */
  file: string;
  /** The export to call. A JavaScript module's default export if left out. */
  call?: string;
  /** As the user typed them. WebAssembly takes numbers. */
  args?: string[];
  /** Where to write a WebAssembly job's memory, when it finishes and when it is stopped. */
  saveMemory?: string;
}

export interface RunResult {
  /** What the job returned, ready to print. Empty if it returned nothing. */
  text: string;
}
