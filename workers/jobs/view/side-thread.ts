import { Pool } from '../../threads/pool.js';

/** Works beside the engine's pool, whose threads a running or paused job holds. Starts when first needed. */
export class SideThread {
  #pool: Pool | undefined;
  #tidying: NodeJS.Timeout | undefined;

  constructor(
    private readonly name: string,
    private readonly tidy: { afterMs: number; run(pool: Pool): PromiseLike<void> },
  ) {}

  protected use(): Pool {
    // Terminating a thread inside a codec would not end it any sooner.
    const pool = (this.#pool ??= new Pool({ threads: 1, name: this.name, graceMs: Infinity }));
    clearTimeout(this.#tidying);
    this.#tidying = setTimeout(
      () => this.tidy.run(pool).then(undefined, () => {}),
      this.tidy.afterMs,
    ).unref();
    return pool;
  }

  async close(): Promise<void> {
    clearTimeout(this.#tidying);
    await this.#pool?.close();
  }
}
