const MIN_MILLISECONDS = 500;
const MIN_SHARE = 0.01;

/** Extrapolates from the first report, which need not be 0: a job may go on from a checkpoint. */
export class TimeLeft {
  #first: { done: number; time: number } | undefined;
  #latest = 0;

  /** Seconds, or null while there is too little to go by. */
  estimate(done: number, time: number): number | null {
    // Progress goes back when a job begins anew.
    if (!this.#first || done < this.#latest) this.#first = { done, time };
    this.#latest = done;
    const elapsed = time - this.#first.time;
    const gained = done - this.#first.done;
    if (elapsed < MIN_MILLISECONDS || gained < MIN_SHARE) return null;
    return ((elapsed / gained) * (1 - done)) / 1000;
  }
}
