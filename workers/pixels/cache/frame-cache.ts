import { frameKey, type FrameInfo, type FrameSource } from '../../../messages/frames.js';
import type { Values } from '../../../messages/inspect.js';
import { confirmUnchanged, stampOf, stampsOf } from '../../images/byte-source.js';
import { formatNamed } from '../../images/formats/list.js';
import { defineModule } from '../../threads/modules.js';
import type { Pool } from '../../threads/pool.js';
import type { Token } from '../../threads/token.js';
import type { Bands } from '../../images/bands.js';
import type { StoredFrame } from '../pyramid/stored-frame.js';
import type { FrameFacts } from '../frame-facts.js';
import { hasSlowHeader, readHeader } from '../open-frame.js';
import type { DecodedFrame, FrameAtHand } from '../read-frame.js';
import { Budget, bytesOfFrame, temporaryRoom } from './budget.js';
import { CloseUps } from './close-ups.js';
import { Compartment } from './compartment.js';
import { Pyramids } from './pyramids.js';
import { closeShelf, keepOnShelf, type Shelf } from './shelf.js';
import type { Variant } from './tasks.js';

export const cacheTasks = defineModule<typeof import('./tasks.js')>(new URL('./tasks.js', import.meta.url));

/** Tidying waits for a lull, which a command that goes straight on to its next job never has. */
const TIDY_DELAY_MS = 100;
/** Decoded frames leave the rest of the room to what is merged from them. */
const DECODED_SHARE = 0.7;
/** Frames are kept ahead of a merge only while they fill less than this share of the free temporary space. */
const DISK_SHARE = 0.5;

interface CacheOptions {
  memoryBytes?: number;
  viewing?: boolean;
  /** Gives back the memory that work has left on the threads. */
  tidyThreads(): void;
}

/** This key differs for each version of a frame's file. */
export const versionKey = (frame: FrameSource, aspect: string) =>
  `${aspect} ${frame.stamp} ${frameKey(frame)}`;

/** All that an engine keeps of its frames. It outlives jobs, and stays within one budget however many there are. */
export class FrameCache {
  readonly viewing: boolean;
  readonly budget: Budget;
  readonly pyramids = new Pyramids();
  readonly #shelves = { open: () => this.budget.openShelf(), retire: (shelf: Shelf) => this.#retire(shelf) };
  /** These are reduced copies of the decoded frames, which a merge makes and names. */
  readonly overviews = new Compartment<unknown>(this.#shelves);
  /** Two frames with colour at full resolution are enough to flip between them. */
  readonly wholeColour = new CloseUps<StoredFrame & { revision: number }>(2, () =>
    this.budget.openShelf(Infinity),
  );
  /** This is the frame that the pointer moves over, as its file holds it. */
  readonly originals = new CloseUps<Bands & Omit<Values, 'pixel'>>(1, () => this.budget.openShelf(Infinity));
  readonly #decoded = new Compartment<Pick<DecodedFrame, 'sheet' | 'levels'>>(this.#shelves);
  readonly #facts = new Map<string, FrameFacts>();
  readonly #pool: Pool;
  readonly #tidyThreads: () => void;
  readonly #loading = new Set<Promise<unknown>>();
  readonly #waiting: (() => void)[] = [];
  readonly #retired: Shelf[] = [];
  #pyramidShelf: Shelf | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #users = 0;
  #tidying: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(pool: Pool, { memoryBytes, viewing = false, tidyThreads }: CacheOptions) {
    this.#pool = pool;
    this.#tidyThreads = tidyThreads;
    this.viewing = viewing;
    this.budget = new Budget(pool.threads, memoryBytes);
    // The window's engine starts while the user is still choosing files. A failure shows at the first load.
    if (viewing) pool.onEveryThread(cacheTasks.warmUpCodecs, []).catch(() => {});
  }

  /** A header that takes long is read on the pool, which leaves the event loop free to hear a stop. */
  async readHeader(source: FrameSource, token: Token): Promise<FrameInfo> {
    const entry = this.pyramids.entryOf(source);
    if (entry?.loaded?.stamp === stampOf(source.path)) return entry.info;
    if (!(await hasSlowHeader(source))) return readHeader(source);
    const [{ path, width, height, depth, channels, format }] = (await this.facts([source], token)) as [
      FrameFacts,
    ];
    return { path, width, height, depth, channels, format };
  }

  /** Reads each version of a file only once. */
  async facts(sources: FrameSource[], token: Token): Promise<FrameFacts[]> {
    confirmUnchanged(sources);
    const stamps = stampsOf(sources);
    const known = sources.map((source) => this.#facts.get(frameKey(source)));
    const unknown = sources.filter(({ path }, index) => known[index]?.stamp !== stamps.get(path));
    const read = unknown.length
      ? await this.whileBusy(() => this.#pool.spawn(cacheTasks.readFacts, [unknown], { token }))
      : [];
    const fresh = new Map(read.map((facts) => [frameKey(facts), facts]));
    for (const [key, facts] of fresh) this.#facts.set(key, facts);
    return sources.map((source, index) => fresh.get(frameKey(source)) ?? known[index]!);
  }

  /** The bytes of decoded frames that stay in memory. A viewer's is taken by the frames on show. */
  decodedRoom(frames: FrameInfo[]): number {
    return this.viewing ? 0 : Math.max(DECODED_SHARE * this.budget.divide(frames).room, 0);
  }

  /** Decodes a frame unless that has been done. Call it, and read the sheet, only `whileBusy`. */
  async decode(facts: FrameFacts, token: Token, variant: Variant = 'whole'): Promise<DecodedFrame> {
    const kept = await this.#decoded.keep(versionKey(facts, variant), this.decodedRoom([facts]), (shelf) =>
      this.#pool.spawn(cacheTasks.decodeFrame, [facts, variant, shelf], { token }),
    );
    return { ...facts, ...kept };
  }

  /** Gives the frame as `readFrame` takes it: decoded if it is kept so, and else by its file. */
  atHand(source: FrameSource): FrameAtHand {
    const facts = this.#facts.get(frameKey(source));
    const kept = facts?.stamp === stampOf(source.path) && this.#decoded.get(versionKey(facts, 'whole'));
    return kept ? { ...facts, ...kept } : source;
  }

  /** Does the same for a frame that a merge may read next. One that is slow to decode is kept for that, if it can be. */
  async keptForMerge(frame: FrameInfo, token: Token): Promise<FrameAtHand> {
    const isWorthKeeping =
      formatNamed(frame.format).cost.isSlow &&
      this.#facts.size * bytesOfFrame(frame) < DISK_SHARE * (await temporaryRoom());
    if (!isWorthKeeping) return this.atHand(frame);
    const [facts] = await this.facts([frame], token);
    return this.decode(facts!, token).catch((error: Error) =>
      error.name === 'OutputError' ? frame : Promise.reject(error),
    );
  }

  /** Gives up the decoded frames, unless most are among these. */
  keepDecoded(frames: FrameSource[], variant: Variant = 'whole'): void {
    this.#decoded.prune(frames.map((frame) => versionKey(frame, variant)));
    if (frames.length === 0) this.overviews.prune();
  }

  /** Makes a frame's pyramid, unless it has one and its file has not changed. May be called for many frames at once. */
  async load(info: FrameInfo, token: Token, { mayMerge = false } = {}): Promise<void> {
    const { viewing } = this;
    const stamp = stampOf(info.path);
    if (this.pyramids.entryOf(info)?.loaded?.stamp === stamp) return;
    this.pyramids.set(info);
    await this.storePyramid(info, 0, async (shelf) => {
      const source = mayMerge || viewing ? await this.keptForMerge(info, token) : this.atHand(info);
      const frame = await this.#pool.spawn(cacheTasks.makePyramid, [source, shelf, { viewing }], { token });
      this.pyramids.set(info, { frame, stamp });
    });
  }

  /** Gives a loaded frame, with its colour at full resolution if that has been fetched. */
  inBestColour(source: FrameSource): StoredFrame {
    const stored = this.pyramids.get(source);
    return { ...(this.wholeColour.get(frameKey(source)) ?? stored), displayGain: stored.displayGain };
  }

  /** Makes a frame's pyramid if that was put off. */
  async complete(source: FrameSource, token: Token): Promise<void> {
    if (!this.pyramids.entryOf(source)?.loaded) await this.load(this.pyramids.infoOf(source), token);
  }

  /** Runs `store` once there is memory to decode the frame, with `further` frames' worth beside. */
  async storePyramid(
    frame: FrameInfo,
    further: number,
    store: (shelf: Shelf) => Promise<void>,
  ): Promise<void> {
    const { lanes, room } = this.budget.divide([frame], further);
    // Where every thread may decode, the pool's own queue keeps them busier than this one can.
    const limit = lanes < this.#pool.threads ? lanes : Infinity;
    while (this.#loading.size >= limit) await new Promise<void>((resume) => this.#waiting.push(resume));
    const loading = this.whileBusy(() =>
      store({ ...(this.#pyramidShelf ??= this.budget.openShelf()), room }),
    );
    this.#loading.add(loading);
    try {
      await loading;
    } finally {
      this.#loading.delete(loading);
      this.#waiting.shift()?.();
    }
  }

  /** Forgets all other frames, since the next stack is about to take their place in the budget. */
  keepOnly(sources: FrameSource[]): void {
    const kept = new Set(sources.map(frameKey));
    for (const key of this.#facts.keys()) if (!kept.has(key)) this.#facts.delete(key);
    this.wholeColour.keepNewest(0);
    this.originals.keepNewest(0);
    this.keepDecoded([...this.#facts.values()]);
    if (this.pyramids.keepOnly(sources)) this.tidy();
  }

  /** Awaits work on the threads. Once there is no more, the memory that it left on them is given back. */
  async whileBusy<Value>(work: () => PromiseLike<Value>): Promise<Value> {
    clearTimeout(this.#tidying);
    this.#users++;
    try {
      return await work();
    } finally {
      if (--this.#users === 0) {
        this.#retired.splice(0).forEach(closeShelf);
        this.#tidying = setTimeout(() => this.tidy(), TIDY_DELAY_MS).unref();
      }
    }
  }

  /** Merges take turns, since one that was stopped may still be writing where the next would. */
  inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    const result = this.#turn.then(() => this.whileBusy(work));
    this.#turn = result.catch(() => {});
    return result;
  }

  /** Gives back the memory and disk space of what has been dropped. */
  tidy(): void {
    if (this.#isClosed) return;
    if (this.#pyramidShelf && this.#loading.size === 0) keepOnShelf(this.#pyramidShelf, this.pyramids.all());
    this.#tidyThreads();
  }

  /** Call it once the pool is closed, or at least with every job stopped. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#loading);
    this.keepOnly([]);
    if (this.#pyramidShelf) this.#retire(this.#pyramidShelf);
    this.#pyramidShelf = undefined;
  }

  #retire(shelf: Shelf): void {
    if (this.#users > 0) this.#retired.push(shelf);
    else closeShelf(shelf);
  }
}
