import type { FrameSource } from '../../images/types.js';

export type { FrameInfo, FrameSource } from '../../images/types.js';

/** Equal for two sources exactly when they name the same frame. */
export function frameKey({ path, page }: FrameSource): string {
  return `${page ?? ''}:${path}`;
}

/** The file's name, with the page counted from 1 where there is one. */
export function frameName({ path, page }: FrameSource): string {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  return page === undefined ? name : `${name}, page ${page + 1}`;
}
