import { lstat, rm } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { confirmUnchanged, stampsOf } from '../../workers/images/byte-source.js';
import { OutputsExistError } from '../../workers/images/errors.js';
import { removeLeftovers, unwritable } from '../../workers/images/write-atomically.js';
import { listed } from '../listed.js';
import type { StackPlan } from '../plan.js';
import type { Run } from '../run.js';
import type { Solved, Stack } from '../stack.js';
import { kindOf, type Output, type OutputReport } from './kinds.js';
import { type ExportKeeper, Ledger } from './ledger.js';
import type { PreparedOutput } from './output-kind.js';

type Ready = PreparedOutput & Pick<Output, 'kind' | 'path'> & { cost: number };

function inTheWay(paths: string[], withProject: boolean): OutputsExistError {
  const exists = paths.length > 1 ? 'exist already' : 'exists already';
  const why = withProject ? ', from other frames or settings or from another run' : '';
  return new OutputsExistError(`${listed(paths, 1)} ${exists}${why}`);
}

/** Refuses now what could not be written after the long work, and gives the means to write it then. */
export async function prepareOutputs(
  run: Run,
  plan: Pick<StackPlan, 'outputs' | 'overwrite' | 'unaligned'>,
  found: Stack,
  keeper?: ExportKeeper,
) {
  // What is written must be of the very files that are aligned.
  const stamps = stampsOf(found.frames);
  const stack = {
    ...found,
    frames: found.frames.map((frame) => ({ ...frame, stamp: stamps.get(frame.path) })),
  };
  const ledger = keeper && new Ledger(run, keeper);
  const outputs: Ready[] = [];
  for (const output of plan.outputs ?? []) {
    const { schema, cost, prepare } = kindOf(output);
    const [kind, path] = [output.kind, resolve(output.path)];
    if (outputs.some((other) => other.kind === kind && other.path === path)) continue;
    const taken = outputs.flatMap(({ files }) => files);
    const prepared = await prepare(schema.parse({ ...output, path }), { run, stack, taken });
    const recipe = plan.unaligned ? ['unaligned', prepared.recipe] : prepared.recipe;
    outputs.push({ ...prepared, recipe, kind, path, cost });
  }

  /** The output's files that exist: those that can stay, and those that are in the way. */
  async function survey(output: Ready) {
    const present = await Promise.all(output.files.map((path) => lstat(path).catch(() => undefined)));
    const existing = output.files.filter((_, index) => present[index]);
    const kept = (await ledger?.current(output, existing)) ?? [];
    const stale = existing.filter((path) => !kept.includes(path));
    if (stale.length > 0 && !plan.overwrite) throw inTheWay(stale, ledger !== undefined);
    return { kept, stale };
  }

  async function write(output: Ready, solved: Solved, share: number): Promise<OutputReport> {
    await run.proceed();
    const { kept, stale } = await survey(output);
    for (const folder of new Set(output.files.map((path) => dirname(path)))) {
      run.willWriteIn(folder);
      await removeLeftovers(folder);
    }
    const newFiles = plan.overwrite ? [] : output.files.filter((path) => !kept.includes(path));
    if (!keeper || !ledger) {
      await output.write(solved, { existing: plan.overwrite ? 'replace' : 'refuse', newFiles, share });
    } else {
      // Were stale files replaced one by one, an interruption would leave no telling which are which.
      await keeper.settle();
      for (const path of stale) await rm(path).catch((error) => Promise.reject(unwritable(path, error)));
      await ledger.record(output, kept, (onWritten) =>
        output.write(solved, { existing: 'keep', newFiles, share, onWritten }),
      );
    }
    return {
      kind: output.kind,
      path: output.path,
      kept,
      written: output.files.filter((path) => !kept.includes(path)),
    };
  }

  for (const output of outputs) await survey(output);
  const cost = outputs.reduce((sum, output) => sum + output.cost, 0);
  return {
    cost,
    files: outputs.flatMap(({ files }) => files),
    /** `total` is the cost of the whole run. */
    async write(solved: Solved, total = cost): Promise<OutputReport[]> {
      confirmUnchanged(stack.frames);
      const reports = [];
      for (const output of outputs) reports.push(await write(output, solved, total && output.cost / total));
      return reports;
    },
  };
}
