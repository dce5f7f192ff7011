import { app } from 'electron';
import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../../stack/files.js';
import { notify, showError } from '../state/journal.js';

const DELAY_MILLISECONDS = 250;

const versionSchema = z.object({ version: z.number().int().min(1) });

type NeedsVersion<Value> = (value: Value) => boolean;

const files: { flush(): Promise<void> }[] = [];

export function storedPath(...parts: string[]): string {
  return join(app.getPath('userData'), ...parts);
}

export async function flushStoredFiles(): Promise<void> {
  await Promise.all(files.map((file) => file.flush()));
}

/**
 * A JSON file of the app's own. One from a newer version is left as it is, and a damaged one is moved
 * aside; either way the app goes on with the schema's defaults.
 */
export class StoredFile<Value extends object> {
  readonly #name: string;
  readonly #schema: z.ZodType<Value>;
  readonly #laterVersions: NeedsVersion<Value>[];
  #value: Value | undefined;
  #writable = true;
  #timer: NodeJS.Timeout | undefined;
  #writing = Promise.resolve();

  /** `laterVersions` tell whether a value needs version 2, 3 and so on. It gets the oldest that holds it, for older readers. */
  constructor(name: string, schema: z.ZodType<Value>, laterVersions: NeedsVersion<Value>[]) {
    this.#name = name;
    this.#schema = schema;
    this.#laterVersions = laterVersions;
    files.push(this);
  }

  get value(): Value {
    return (this.#value ??= this.#read() ?? this.#schema.parse({}));
  }

  get writable(): boolean {
    return this.#writable;
  }

  /** Written shortly, or by `flush`. */
  set(changes: Partial<Value>): void {
    this.#value = { ...this.value, ...changes };
    if (this.#writable) this.#timer ??= setTimeout(() => void this.flush(), DELAY_MILLISECONDS);
  }

  flush(): Promise<void> {
    if (!this.#timer) return this.#writing;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const version = this.#laterVersions.findLastIndex((needs) => needs(this.value)) + 2;
    const text = `${JSON.stringify({ version, ...this.#value }, undefined, 2)}\n`;
    this.#writing = this.#writing.then(() => writeAtomically(storedPath(this.#name), text)).catch(showError);
    return this.#writing;
  }

  #read(): Value | undefined {
    const path = storedPath(this.#name);
    try {
      const json: unknown = JSON.parse(readFileSync(path, 'utf8'));
      if (versionSchema.parse(json).version <= this.#laterVersions.length + 1)
        return this.#schema.parse(json);
      this.#leaveAlone(`${path} is from a newer Stillstack.`);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === undefined) this.#moveAside(path);
      else if (code !== 'ENOENT') this.#leaveAlone(`${path} cannot be read (${code}).`);
    }
    return undefined;
  }

  #moveAside(path: string): void {
    const aside = `${path}.damaged-${Date.now()}`;
    try {
      renameSync(path, aside);
      notify('warning', `${path} was damaged and starts afresh. It is kept as ${aside}.`);
    } catch {
      this.#leaveAlone(`${path} is damaged.`);
    }
  }

  #leaveAlone(cause: string): void {
    this.#writable = false;
    notify('warning', `${cause} It is left as it is, so what it would remember lasts only until you quit.`);
  }
}
