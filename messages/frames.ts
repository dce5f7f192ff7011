/** Where a frame is stored. `page` counts from 0 and is set only for files that hold several frames. */
export interface FrameSource {
  path: string;
  page?: number;
  /** The file's `stampOf` when the work began. With it, reading fails if the file has changed since. */
  stamp?: string;
}

export type SampleDepth = 'uint8' | 'uint16' | 'float32';

/** Where a page lies along the axes that its file declares. All count from 0. */
export interface Place {
  /** Equal for the files of one acquisition, which count their series and times together. */
  set: string;
  /** Or the position on the stage. */
  series: number;
  time: number;
  slice: number;
  channel: number;
  /** How many of each the series is declared to have, or is known to have at least. */
  times: number;
  slices: number;
  channels: number;
}

/** What a file's header says. Sizes are those of the upright image. */
export interface FrameInfo extends FrameSource {
  width: number;
  height: number;
  depth: SampleDepth;
  /** Gray, gray and alpha, RGB, or RGB and alpha: what decoding gives. */
  channels: 1 | 2 | 3 | 4;
  /** The name that its format declares, such as `jpeg` or `raw`. */
  format: string;
  place?: Place;
}

/** Equal for two sources exactly when they name the same frame. */
export function frameKey({ path, page }: FrameSource): string {
  return `${page ?? ''}:${path}`;
}

/** The file's name, with the page counted from 1 where there is one. */
export function frameName({ path, page }: FrameSource): string {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  return page === undefined ? name : `${name}, page ${page + 1}`;
}
