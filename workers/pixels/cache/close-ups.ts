import { closeShelf, type Shelf } from './shelf.js';

/** What the viewer wants of the last few frames that it looked at closely. It stays in memory. */
export class CloseUps<Value> {
  /** The newest comes last. */
  readonly #kept = new Map<string, { shelf: Shelf; making: Promise<Value>; value?: Value }>();

  constructor(
    private readonly most: number,
    private readonly openShelf: () => Shelf,
  ) {}

  get(key: string): Value | undefined {
    return this.#kept.get(key)?.value;
  }

  async keep(key: string, make: (shelf: Shelf) => Promise<Value>): Promise<Value> {
    let entry = this.#kept.get(key);
    if (entry) this.#kept.delete(key);
    else {
      this.keepNewest(this.most - 1);
      const shelf = this.openShelf();
      entry = { shelf, making: make(shelf) };
    }
    this.#kept.set(key, entry);
    try {
      return (entry.value = await entry.making);
    } catch (error) {
      if (this.#kept.get(key) === entry) this.#drop(key);
      throw error;
    }
  }

  keepNewest(count: number): void {
    for (const key of [...this.#kept.keys()].slice(0, Math.max(this.#kept.size - count, 0))) this.#drop(key);
  }

  #drop(key: string): void {
    const { shelf, making } = this.#kept.get(key)!;
    this.#kept.delete(key);
    void Promise.allSettled([making]).then(() => closeShelf(shelf));
  }
}
