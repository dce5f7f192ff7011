import { extname } from 'node:path';
import { FORMATS } from './formats/list.js';

/** Some of these hold images, as thumbnails or backups. */
const SIDECARS =
  /(\.(xmp|thm|aae|pp3|dop|on1|cos|lrv|xml|json|txt|csv|md|log|ini|db|bak|tmp|lp|stillstack)|_original|~)$/i;

function formatByName(path: string) {
  const extension = extname(path).slice(1).toLowerCase();
  return FORMATS.find(({ extensions }) => extensions.includes(extension));
}

export const hasRawName = (path: string) => formatByName(path)?.isUndeveloped === true;
export const hasImageName = (path: string) => formatByName(path) !== undefined;
export const hasSidecarName = (path: string) => SIDECARS.test(path);
export const hasLightFileName = (path: string) => /\.lp$/i.test(path);

/** The last part of a path from any operating system. */
export function lastPart(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** Without its extension, if that is an image's. */
export function stemOf(path: string): string {
  return hasImageName(path) ? path.slice(0, -extname(path).length) : path;
}

/** Equal for names that Windows or macOS would take for the same. */
export function foldName(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** `img2` before `img10`, whatever the case, and the same in every locale. */
export function sortNaturally(paths: string[]): string[] {
  const compare = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);
  return paths
    .map((path) => ({ path, key: foldName(stemOf(path)).replace(/\d+/g, (run) => run.padStart(32, '0')) }))
    .sort((a, b) => compare(a.key, b.key) || compare(a.path, b.path))
    .map(({ path }) => path);
}
