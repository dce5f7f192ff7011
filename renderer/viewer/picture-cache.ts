import type { Picture } from './picture.js';

/** Pictures that are no longer needed are kept up to this size, so that flipping back is instant. */
const SPARE_PIXELS = 24_000_000;
const SPARE_COUNT = 48;

export class PictureCache {
  /** Least recently used first. */
  readonly #pictures = new Map<string, Picture>();

  has(key: string): boolean {
    return this.#pictures.has(key);
  }

  get(key: string): Picture | undefined {
    const picture = this.#pictures.get(key);
    if (picture) this.set(key, picture);
    return picture;
  }

  set(key: string, picture: Picture): void {
    this.#pictures.delete(key);
    this.#pictures.set(key, picture);
  }

  trim(isNeeded: (key: string, picture: Picture) => boolean): void {
    let [pixels, count] = [0, 0];
    for (const [key, picture] of [...this.#pictures].reverse()) {
      if (isNeeded(key, picture)) continue;
      pixels += picture.grid.width * picture.grid.height;
      if (++count <= SPARE_COUNT && pixels <= SPARE_PIXELS) continue;
      picture.bitmap.close();
      this.#pictures.delete(key);
    }
  }

  clear(): void {
    for (const picture of this.#pictures.values()) picture.bitmap.close();
    this.#pictures.clear();
  }
}
