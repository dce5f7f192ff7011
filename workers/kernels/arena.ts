import type { Pointer } from './align.js';

/** Kernels work in whole vectors, so they may touch a few bytes on either side of a block. */
const SLACK = 64;

/** Hands out a range of a heap from its start. */
export class Arena {
  #next: Pointer;
  readonly #end: Pointer;

  constructor(start: Pointer, end: Pointer) {
    this.#next = start + SLACK;
    this.#end = end;
  }

  get used(): number {
    return this.#next;
  }

  take(bytes: number): Pointer {
    const start = this.#next;
    this.#next += Math.ceil(bytes / SLACK) * SLACK + SLACK;
    if (this.#next > this.#end) throw new RangeError('The aligner ran out of working memory.');
    return start;
  }

  /** What is left, as an arena whose blocks are free again once it is dropped. */
  rest(): Arena {
    return new Arena(this.#next, this.#end);
  }
}
