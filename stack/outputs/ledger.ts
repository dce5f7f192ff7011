import { basename } from 'node:path';
import { withoutCause } from '../../messages/alignment.js';
import { digest } from '../project/digest.js';
import { fingerprintOf } from '../project/fingerprint.js';
import type { ExportRecord, Project } from '../project/project.js';
import { solveKey } from '../project/solve.js';
import { realLocation } from '../../workers/images/same-file.js';
import type { PreparedOutput } from './output-kind.js';
import { listed } from '../listed.js';
import type { Run } from '../run.js';

const SAVE_INTERVAL_MS = 1000;

type Output = PreparedOutput & { path: string };

/** Where the records of a run's outputs are kept. */
export interface ExportKeeper {
  project(): Project;
  keepExports(exports: ExportRecord[]): void;
  /** Resolves once what was kept is on disk and the project is still this run's. */
  settle(): Promise<void>;
}

/**
 * Tells a project's own, current output files from all others. A record is on disk before the first
 * file of its output and after the last stale one has gone, so while it is unfinished, a file that it
 * does not list yet is one that was written just before an interruption.
 */
export class Ledger {
  constructor(
    private readonly run: Run,
    private readonly keeper: ExportKeeper,
  ) {}

  /** Those of the `existing` files that this project wrote for this very result, and that are intact. */
  async current(output: Output, existing: string[]): Promise<string[]> {
    const record = await this.recordOf(output);
    if (record?.key !== this.keyOf(output)) return [];
    const known = new Map(record.files.map(({ name, fingerprint }) => [name, fingerprint]));
    const unlisted = existing.filter((path) => !known.has(basename(path)));
    const intact = [];
    for (const path of existing) {
      const fingerprint = known.get(basename(path));
      const found = fingerprint && (await fingerprintOf(path, fingerprint, this.run.signal));
      if (found && found.sha256 === fingerprint.sha256) intact.push(path);
    }
    const undisturbed = intact.length + unlisted.length === existing.length;
    return !record.finished && undisturbed ? existing : intact;
  }

  /** Keeps the record while `write` adds to the `kept` files, which must be all that exist. */
  async record(
    output: Output,
    kept: string[],
    write: (onWritten: (path: string) => void) => Promise<void>,
  ): Promise<void> {
    const earlier = await this.recordOf(output);
    const known = new Map(earlier?.files.map(({ name, fingerprint }) => [name, fingerprint]));
    const records = this.keeper.project().exports;
    const place = earlier ? records.indexOf(earlier) : records.length;
    const key = this.keyOf(output);
    const files = new Map<string, ExportRecord['files'][number]>();
    const add = async (path: string) => {
      const name = basename(path);
      const fingerprint = await fingerprintOf(path, known.get(name), this.run.signal);
      if (fingerprint) files.set(name, { name, fingerprint });
    };
    let savedAt = 0;
    const save = (finished: boolean) => {
      const inOrder = output.files.flatMap((path) => files.get(basename(path)) ?? []);
      const exports = records.toSpliced(place, 1, { path: output.path, key, finished, files: inOrder });
      this.keeper.keepExports(exports);
      savedAt = performance.now();
    };
    const note = async (path: string) => {
      await add(path);
      if (performance.now() - savedAt > SAVE_INTERVAL_MS) save(false);
    };

    const names = new Set(output.files.map((path) => basename(path)));
    const leftovers = [...known.keys()].filter((name) => !names.has(name));
    if (leftovers.length > 0) {
      const text = `Left from an earlier export to ${output.path}, and no part of this one: ${listed(leftovers)}`;
      this.run.log('warning', text);
    }
    for (const path of kept) await add(path);
    if (kept.length < output.files.length) {
      save(false);
      await this.keeper.settle();
      let adding: Promise<unknown> = Promise.resolve();
      try {
        await write((path) => {
          // Only a stop makes this fail, and an unlisted file counts as current anyway.
          adding = adding.then(() => note(path)).catch(() => {});
        });
      } finally {
        await adding;
      }
      for (const path of output.files) if (!files.has(basename(path))) await add(path);
    }
    save(true);
  }

  private keyOf({ recipe, files }: Output): string {
    const project = this.keeper.project();
    const lights = project.lightFile && project.fingerprints.get(project.lightFile)?.sha256;
    const alignment = project.solve?.alignment;
    // Causes change no file, and the keys that earlier releases recorded were made without them.
    return digest([
      solveKey(project),
      alignment && { ...alignment, frames: alignment.frames.map(withoutCause) },
      lights,
      recipe,
      files.map((path) => basename(path)),
      ...project.frames.flatMap(({ manual }, index) => (manual ? [[index, withoutCause(manual)]] : [])),
    ]);
  }

  private async recordOf({ path }: Output): Promise<ExportRecord | undefined> {
    const location = await realLocation(path);
    for (const record of this.keeper.project().exports) {
      if ((await realLocation(record.path)) === location) return record;
    }
    return undefined;
  }
}
