import { frameKey, type FrameInfo, type FrameSource } from '../../../messages/frames.js';
import { InputError } from '../../images/errors.js';
import type { StoredFrame } from '../pyramid/stored-frame.js';

/** A frame, or one that lends its name to the projection of the pages that move with it. */
export type PointSource = FrameSource & { projection?: string };

interface Entry {
  info: FrameInfo;
  /** A frame whose pixels nothing has needed yet has none. */
  loaded?: { frame: StoredFrame; stamp: string };
}

const formOf = ({ format, depth }: FrameInfo) => `${format} ${depth}`;

/** The loaded stack, as the solver and the viewer read it. */
export class Pyramids {
  readonly #entries = new Map<string, Entry>();
  readonly projections = new Map<string, StoredFrame>();
  /** The brightest white among the frames of each form. It is counted anew after a frame has gone. */
  #whites: Map<string, number> | undefined;

  entryOf(source: FrameSource): Entry | undefined {
    return this.#entries.get(frameKey(source));
  }

  set(info: FrameInfo, loaded?: Entry['loaded']): void {
    if (this.entryOf(info)?.loaded) this.#whites = undefined;
    this.#entries.set(frameKey(info), { info, loaded });
    if (this.#whites) this.#noteWhite(this.#whites, { info, loaded });
  }

  infoOf(source: FrameSource): FrameInfo {
    const entry = this.entryOf(source);
    if (!entry) throw new InputError(`${source.path} is not loaded.`);
    return entry.info;
  }

  get(source: PointSource): StoredFrame {
    const projection = source.projection && this.projections.get(source.projection);
    if (projection) return projection;
    const { info, loaded } = this.entryOf(source) ?? {};
    if (!info || !loaded) throw new InputError(`${source.path} is not loaded.`);
    this.#whites ??= [...this.#entries.values()].reduce(this.#noteWhite, new Map());
    const { white, screenWhite = this.#whites.get(formOf(info))! } = loaded.frame;
    return { ...loaded.frame, displayGain: white / screenWhite };
  }

  /** Tells whether that dropped any. */
  keepOnly(sources: FrameSource[]): boolean {
    const kept = new Set(sources.map(frameKey));
    const dropped = [...this.#entries.keys()].filter((key) => !kept.has(key));
    for (const key of dropped) this.#entries.delete(key);
    this.#whites = undefined;
    return this.keepProjections(new Set()) || dropped.length > 0;
  }

  keepProjections(keys: Set<string | undefined>): boolean {
    const dropped = [...this.projections.keys()].filter((key) => !keys.has(key));
    for (const key of dropped) this.projections.delete(key);
    return dropped.length > 0;
  }

  all(): StoredFrame[] {
    return [
      ...[...this.#entries.values()].flatMap(({ loaded }) => loaded?.frame ?? []),
      ...this.projections.values(),
    ];
  }

  #noteWhite(whites: Map<string, number>, { info, loaded }: Entry): Map<string, number> {
    return whites.set(formOf(info), Math.max(whites.get(formOf(info)) ?? 0, loaded?.frame.white ?? 0));
  }
}
