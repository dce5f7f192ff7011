/** A function of WASI preview 1. It answers with an error number. */
export type Call = (...args: number[]) => number;
export type Calls = Record<string, Call>;

export const ERRNO = { success: 0, invalid: 28, notCapable: 76 } as const;

/** The module's memory as it is now. Its addresses arrive as signed numbers. */
export class GuestMemory {
  readonly #memory: () => WebAssembly.Memory;

  constructor(memory: () => WebAssembly.Memory) {
    this.#memory = memory;
  }

  bytes(address: number, length: number): Buffer {
    return Buffer.from(this.#memory().buffer, address >>> 0, length >>> 0);
  }
}
