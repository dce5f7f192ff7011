import { stat } from 'node:fs/promises';
import { frameKey, type FrameInfo } from '../../../messages/frames.js';
import { bytesPerPixel } from '../../images/samples.js';
import type { Pool } from '../../threads/pool.js';
import type { Token } from '../../threads/token.js';
import { eachLimited } from '../each-limited.js';
import { closeFrameSpace, createFrameSpace } from '../../pixels/cache/shelf.js';
import { openSpillFile } from '../../pixels/cache/spill-file.js';
import { mergeTasks } from './merge-tasks-module.js';
import type { Shelf } from '../../pixels/planes/sheet.js';
import type { StagedFrame, Staging } from './stage-frame.js';

/** Of the memory budget: for frames that are being decoded, and for those that wait. */
const DECODING_SHARE = 0.4;
const WAITING_SHARE = 0.3;

export const openShelf = (room: number): Shelf => ({ space: createFrameSpace(openSpillFile()), room });

/** A thread holds the file and the decoded frame. LibRaw needs much more. */
const decodingBytes = (info: FrameInfo) =>
  info.width * info.height * bytesPerPixel(info) * (info.format === 'raw' ? 4 : 1.5);

/** How many of the frames may be decoded at once. */
export function decodingLanes(
  { pool, memoryBytes }: { pool: Pool; memoryBytes: number },
  frames: FrameInfo[],
): number {
  const largest = frames.reduce((most, frame) => Math.max(most, decodingBytes(frame)), 0);
  return Math.max(1, Math.min(pool.threads, Math.floor((memoryBytes * DECODING_SHARE) / largest)));
}

/** The decoded frames of the last merge. A viewer's engine keeps them, so that a new setting needs no decoding. */
export class StagedFrames {
  readonly #frames = new Map<string, StagedFrame>();
  #shelf: Shelf | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  /** Bytes of frames that stay in memory. A viewer's is taken by the frames on show. */
  readonly room: number;

  constructor(memoryBytes: number, viewing?: boolean) {
    this.room = viewing ? 0 : memoryBytes * WAITING_SHARE;
  }

  /** Merges take turns: one that was stopped may still be reading what the next would release. */
  inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  async stage(
    { pool, token, memoryBytes }: { pool: Pool; token: Token; memoryBytes: number },
    frames: FrameInfo[],
    staging: Staging,
    onFrame: () => void,
  ): Promise<StagedFrame[]> {
    const keys: string[] = [];
    for (const frame of frames) {
      const file = await stat(frame.path).catch(() => undefined);
      keys.push(JSON.stringify([frameKey(frame), file?.size, file?.mtimeMs, staging]));
    }
    const stillWanted = keys.filter((key) => this.#frames.has(key)).length;
    // Nothing can be taken out of the temporary file, so it starts anew once most of it is of no use.
    if (stillWanted < this.#frames.size / 2) this.release();
    const shelf = (this.#shelf ??= openShelf(this.room));
    const lanes = decodingLanes({ pool, memoryBytes }, frames);
    await eachLimited([...frames.entries()], lanes, async ([index, { path, page }]) => {
      const key = keys[index]!;
      if (!this.#frames.has(key)) {
        this.#frames.set(
          key,
          await pool.spawn(mergeTasks.stageFrame, [{ path, page }, staging, shelf], { token }),
        );
      }
      onFrame();
    });
    return keys.map((key) => this.#frames.get(key)!);
  }

  /** No merge may be running. */
  release(): void {
    this.#frames.clear();
    if (this.#shelf) closeFrameSpace(this.#shelf.space);
    this.#shelf = undefined;
  }
}
