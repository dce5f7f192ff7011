import type { JobEvent, Report } from '../../../messages/events.js';

const INTERVAL_MS = 50;

const isReplaceable = (event: JobEvent) => event.type === 'progress' || event.type === 'estimate';

/**
 * Passes a job's events on in order. Progress and estimates go out at most once per interval, and only the
 * newest of each; other events are never dropped, and the start of a stage never waits.
 */
export class EventQueue {
  #report: Report | undefined;
  #waiting: JobEvent[] = [];
  #timer: NodeJS.Timeout | undefined;
  #stage: string | undefined;

  constructor(report: Report | undefined) {
    this.#report = report;
  }

  push(event: JobEvent): void {
    if (!this.#report) return;
    const startsStage = event.type === 'progress' && event.stage !== this.#stage;
    if (startsStage) this.#stage = event.stage;
    else if (isReplaceable(event)) this.#waiting = this.#waiting.filter(({ type }) => type !== event.type);
    this.#waiting.push(event);
    if (startsStage || !this.#timer || !this.#waiting.some(isReplaceable)) this.#flush();
  }

  /** Delivers what is waiting, and nothing after that. */
  close(): void {
    this.#flush();
    clearTimeout(this.#timer);
    this.#report = undefined;
  }

  #flush(): void {
    const events = this.#waiting.splice(0);
    if (events.some(isReplaceable)) {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => {
        this.#timer = undefined;
        this.#flush();
      }, INTERVAL_MS);
    }
    for (const event of events) this.#report?.(event);
  }
}
