import type { LogLevel, Report } from '../messages/events.js';
import { plainText } from './plain-text.js';
import { progressLine } from './progress-line.js';

const VERBOSITY_NEEDED: Record<LogLevel, number> = { error: 0, warning: 0, info: 1, debug: 2 };
const ERASE_LINE = '\r\x1b[K';

/** Results go to stdout; everything else goes to stderr, as plain text above the progress bar. */
export class Terminal {
  verbosity = 0;
  readonly #drawsBar = process.stderr.isTTY && process.env.TERM !== 'dumb';
  #bar = '';
  #stage = '';
  #printed: Promise<unknown> = Promise.resolve();
  #noted: Promise<unknown> = Promise.resolve();
  #printFailure: NodeJS.ErrnoException | undefined;

  constructor() {
    process.stderr.on('error', () => {});
    process.stdout.on('error', () => {});
  }

  readonly report: Report = (event) => {
    if (event.type === 'progress') this.#showProgress(event.stage, event.done);
    else if (event.type === 'log' && event.prominent) this.note(event.text);
    else if (event.type === 'log') this.log(event.level, event.text);
    else if (event.type === 'file-written') this.log('info', `Wrote ${event.path}`);
  };

  print(text: string): void {
    this.eraseBar();
    this.#printed = new Promise<void>((resolve) => {
      process.stdout.write(`${text}\n`, (error) => {
        if (error) this.#printFailure ??= error;
        resolve();
      });
    });
  }

  note(text: string): void {
    const line = `${this.#bar && ERASE_LINE}${plainText(text)}\n${this.#bar}`;
    this.#noted = new Promise((resolve) => process.stderr.write(line, resolve));
  }

  log(level: LogLevel, text: string): void {
    if (this.verbosity < VERBOSITY_NEEDED[level]) return;
    this.note(level === 'error' || level === 'warning' ? `${level}: ${text}` : text);
  }

  eraseBar(): void {
    if (this.#bar) process.stderr.write(ERASE_LINE);
    this.#bar = '';
  }

  /** Waits until everything has left the process, and tells whether the results did. */
  async flush(): Promise<boolean> {
    await this.#printed;
    // A reader such as `head` may leave when it has seen enough.
    const lost = this.#printFailure && this.#printFailure.code !== 'EPIPE';
    if (lost) this.log('error', `The results could not be printed: ${this.#printFailure!.message}`);
    await this.#noted;
    return !lost;
  }

  #showProgress(stage: string, done: number): void {
    if (stage !== this.#stage) this.log('info', `${process.uptime().toFixed(2)} s: ${stage}`);
    this.#stage = stage;
    if (!this.#drawsBar) return;
    this.#bar = progressLine(stage, done, process.uptime(), process.stderr.columns || 80);
    process.stderr.write(ERASE_LINE + this.#bar);
  }
}
