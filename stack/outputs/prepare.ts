import { lstat, rm } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../workers/images/errors.js';
import { removeLeftovers, unwritable } from '../../workers/images/write-atomically.js';
import type { ExportReport } from '../../messages/export.js';
import type { Ledger } from './ledger.js';
import { listed } from '../listed.js';
import { imagesOutput, transformsOutput, type Output, type Solved } from './kinds.js';
import type { Stack, StackPlan } from '../plan.js';
import type { Run } from '../run.js';

/** Ends the message of an `OutputsExistError`, which is all that an outcome keeps of it. */
export const OVERWRITE_ADVICE = 'Write elsewhere, or choose to overwrite (--overwrite).';

/** Earlier outputs are in the way, and the plan does not allow replacing them. */
export class OutputsExistError extends InputError {
  constructor(paths: string[], withProject: boolean) {
    const exists = paths.length > 1 ? 'exist already' : 'exists already';
    const why = withProject ? ', from other frames or settings or from another run' : '';
    super(`${listed(paths, 1)} ${exists}${why}. ${OVERWRITE_ADVICE}`);
  }
}

/** Refuses now what could not be written after the long work, and gives the means to write it then. */
export async function planOutputs(run: Run, plan: StackPlan, stack: Stack, ledger?: Ledger) {
  const images: Output[] = [];
  for (const target of plan.exports ?? []) images.push(await imagesOutput(run, stack, target));
  const outputs = [...images];
  for (const path of new Set(plan.transforms?.map((each) => resolve(each)))) {
    const taken = outputs.flatMap(({ files }) => files);
    outputs.push(await transformsOutput(stack, path, taken));
  }

  /** The output's files that exist: those that can stay, and those that are in the way. */
  async function survey(output: Output) {
    const found = await Promise.all(output.files.map((path) => lstat(path).catch(() => undefined)));
    const existing = output.files.filter((_, index) => found[index]);
    const kept = (await ledger?.current(output, existing)) ?? [];
    const stale = existing.filter((path) => !kept.includes(path));
    if (stale.length > 0 && !plan.overwrite) throw new OutputsExistError(stale, ledger !== undefined);
    return { kept, stale };
  }

  async function write(output: Output, solved: Solved, share: number): Promise<ExportReport> {
    await run.proceed();
    const { kept, stale } = await survey(output);
    for (const folder of new Set(output.files.map((path) => dirname(path)))) await removeLeftovers(folder);
    if (!ledger) {
      await output.write(solved, { existing: plan.overwrite ? 'replace' : 'refuse', share });
    } else {
      // Were stale files replaced one by one, an interruption would leave no telling which are which.
      await ledger.confirm();
      for (const path of stale) await rm(path).catch((error) => Promise.reject(unwritable(path, error)));
      await ledger.record(output, kept, (onWritten) =>
        output.write(solved, { existing: 'keep', share, onWritten }),
      );
    }
    return { directory: output.path, kept, written: output.files.filter((path) => !kept.includes(path)) };
  }

  for (const output of outputs) await survey(output);
  return {
    /** `share` is that of one export in the whole run. */
    async write(solved: Solved, share: number) {
      const reports = [];
      for (const output of outputs) reports.push(await write(output, solved, share));
      const anything = reports.some(({ written }) => written.length > 0);
      return { exports: reports.slice(0, images.length), anything };
    },
  };
}
