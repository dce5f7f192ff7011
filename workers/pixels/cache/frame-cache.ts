import { ftruncateSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError } from '../../images/errors.js';
import { isHeaderCostly, readHeader } from '../../images/read-header.js';
import { defineModule } from '../../threads/modules.js';
import type { Pool } from '../../threads/pool.js';
import type { Token } from '../../threads/token.js';
import { frameKey, type FrameInfo, type FrameSource } from '../../../messages/frames.js';
import { divideBudget, workingBytes } from './budget.js';
import { collectGarbage } from '../../images/collect-garbage.js';
import { closeFrameSpace, createFrameSpace, recount, type FrameSpace } from './shelf.js';
import { openSpillFile } from './spill-file.js';
import type { StoredFrame } from '../pyramid/stored-frame.js';
import type { LoadOptions } from './tasks.js';

export { DEFAULT_MEMORY_BYTES } from './budget.js';

export const storeTasks = defineModule<typeof import('./tasks.js')>(new URL('./tasks.js', import.meta.url));

/** Tidying waits for a lull, which a command that goes straight on to its next job never has. */
const TIDY_DELAY_MS = 100;

/** A frame, or one that lends its name to the projection of the pages that move with it. */
export type PointSource = FrameSource & { projection?: string };

interface Entry {
  info: FrameInfo;
  frame: StoredFrame;
  /** Changes when the file does. */
  stamp: string;
}

const formOf = ({ info }: Entry) => `${info.format} ${info.depth}`;

function noteWhite(whites: Map<string, number>, entry: Entry): Map<string, number> {
  return whites.set(formOf(entry), Math.max(whites.get(formOf(entry)) ?? 0, entry.frame.white));
}

async function stampOf({ path }: FrameSource): Promise<string> {
  // Reading a file that has gone says why.
  const file = await stat(path).catch(() => undefined);
  return `${file?.size} ${file?.mtimeMs}`;
}

/** The loaded frames. They outlive jobs, and take no more memory than the budget however many there are. */
export class FrameStore {
  readonly #pool: Pool;
  readonly #options: { memoryBytes: number; viewing?: boolean | undefined };
  readonly #entries = new Map<string, Entry>();
  /** The headers of frames that belong to the stack, but whose pixels nothing has needed yet. */
  readonly #deferred = new Map<string, FrameInfo>();
  readonly #projections = new Map<string, StoredFrame>();
  readonly #decoding = new Set<Promise<unknown>>();
  readonly #waiting: (() => void)[] = [];
  #space: FrameSpace | undefined;
  /** The brightest white among the frames of each form. Counted anew after a frame has gone. */
  #whites: Map<string, number> | undefined;
  #users = 0;
  #tidying: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(pool: Pool, options: { memoryBytes: number; viewing?: boolean | undefined }) {
    this.#pool = pool;
    this.#options = options;
    // The window's engine starts while the user is still choosing files. A failure shows at the first load.
    if (options.viewing) pool.onEveryThread(storeTasks.warmUpCodecs, []).catch(() => {});
  }

  get viewing(): boolean {
    return this.#options.viewing ?? false;
  }

  /** A header that takes long is read on the pool, which leaves the event loop free to hear a stop. */
  async readHeader(source: FrameSource, token: Token): Promise<FrameInfo> {
    const loaded = this.#entries.get(frameKey(source));
    if (loaded && loaded.stamp === (await stampOf(source))) return loaded.info;
    if (!(await isHeaderCostly(source))) return readHeader(source);
    return this.whileBusy(this.#pool.spawn(storeTasks.readHeader, [source], { token }));
  }

  /** Decodes a frame, unless it is loaded and its file has not changed. May be called for many frames at once. */
  async load(source: FrameSource, header: FrameInfo, token: Token): Promise<FrameInfo> {
    const key = frameKey(source);
    const stamp = await stampOf(source);
    const loaded = this.#entries.get(key);
    if (loaded?.stamp === stamp) return loaded.info;
    this.#drop(key);

    return this.#withinBudget(workingBytes(header), async (options) => {
      const { info, frame } = await this.#pool.spawn(storeTasks.loadFrame, [source, options], { token });
      const entry = { info, frame, stamp };
      this.#entries.set(key, entry);
      if (this.#whites) noteWhite(this.#whites, entry);
      return info;
    });
  }

  /** Takes a frame into the stack without decoding it. */
  defer(header: FrameInfo): FrameInfo {
    this.#drop(frameKey(header));
    this.#deferred.set(frameKey(header), header);
    return header;
  }

  /** Decodes a frame if that was deferred. */
  async complete(source: FrameSource, token: Token): Promise<void> {
    if (!this.#entries.has(frameKey(source))) await this.load(source, this.infoOf(source), token);
  }

  infoOf(source: FrameSource): FrameInfo {
    const info = this.#entries.get(frameKey(source))?.info ?? this.#deferred.get(frameKey(source));
    if (!info) throw new InputError(`${source.path} is not loaded.`);
    return info;
  }

  hasProjection(key: string): boolean {
    return this.#projections.has(key);
  }

  /** Keeps what `make` stores, which takes `working` bytes meanwhile, until the next load. */
  project(
    key: string,
    working: number,
    make: (options: LoadOptions) => PromiseLike<StoredFrame>,
  ): Promise<void> {
    return this.#withinBudget(
      working,
      async (options) => void this.#projections.set(key, await make(options)),
    );
  }

  keepProjections(keys: Set<string | undefined>): void {
    const dropped = [...this.#projections.keys()].filter((key) => !keys.has(key));
    for (const key of dropped) this.#projections.delete(key);
    if (dropped.length > 0) this.#tidy();
  }

  get(source: PointSource): StoredFrame {
    const projection = source.projection && this.#projections.get(source.projection);
    if (projection) return projection;
    const entry = this.#entries.get(frameKey(source));
    if (!entry) throw new InputError(`${source.path} is not loaded.`);
    this.#whites ??= [...this.#entries.values()].reduce(noteWhite, new Map());
    return { ...entry.frame, displayGain: entry.frame.white / this.#whites.get(formOf(entry))! };
  }

  async keepOnly(sources: FrameSource[]): Promise<void> {
    this.#deferred.clear();
    this.keepProjections(new Set());
    const kept = new Set(sources.map(frameKey));
    const dropped = [...this.#entries.keys()].filter((key) => !kept.has(key));
    for (const key of dropped) this.#drop(key);
    // The next stack is about to take their place in the budget.
    if (dropped.length > 0) this.#tidy();
  }

  /** Awaits work on the threads. Once there is no more, the memory that it left on them is given back. */
  async whileBusy<Value>(work: PromiseLike<Value>): Promise<Value> {
    clearTimeout(this.#tidying);
    this.#users++;
    try {
      return await work;
    } finally {
      if (--this.#users === 0) this.#tidying = setTimeout(() => this.#tidy(), TIDY_DELAY_MS).unref();
    }
  }

  /** Call it once the pool is closed, or at least with every load stopped. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#decoding);
    this.#entries.clear();
    this.#projections.clear();
    if (this.#space) closeFrameSpace(this.#space);
    this.#space = undefined;
  }

  async #withinBudget<Value>(
    working: number,
    decode: (options: LoadOptions) => Promise<Value>,
  ): Promise<Value> {
    const { decoders, frameRoom } = divideBudget(this.#options.memoryBytes, this.#pool.threads, working);
    // Where every thread may decode, the pool's own queue keeps them busier than this one can.
    const limit = decoders < this.#pool.threads ? decoders : Infinity;
    while (this.#decoding.size >= limit) await new Promise<void>((resume) => this.#waiting.push(resume));

    const space = (this.#space ??= createFrameSpace(openSpillFile()));
    const decoding = decode({ space, frameRoom, viewing: this.viewing });
    this.#decoding.add(decoding);
    try {
      return await this.whileBusy(decoding);
    } finally {
      this.#decoding.delete(decoding);
      this.#waiting.shift()?.();
    }
  }

  #drop(key: string): void {
    if (this.#entries.delete(key)) this.#whites = undefined;
  }

  #tidy(): void {
    if (this.#isClosed) return;
    if (this.#space && this.#decoding.size === 0) this.#recount(this.#space);
    collectGarbage();
    // It fails only when the pool closes, which frees everything anyway.
    this.#pool.onEveryThread(storeTasks.releaseMemory, []).catch(() => {});
  }

  #recount(space: FrameSpace): void {
    let inMemory = 0;
    let fileEnd = 0;
    for (const frame of [
      ...Array.from(this.#entries.values(), ({ frame }) => frame),
      ...this.#projections.values(),
    ]) {
      if (frame.backing instanceof SharedArrayBuffer) inMemory += frame.byteLength;
      else fileEnd = Math.max(fileEnd, frame.backing.start + frame.byteLength);
    }
    recount(space, inMemory, fileEnd);
    if (typeof space.spill === 'number') ftruncateSync(space.spill, fileEnd);
  }
}
