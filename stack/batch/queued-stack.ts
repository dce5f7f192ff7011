import { dirname, join, resolve } from 'node:path';
import type { Engine, JobHandle } from '../../messages/engine.js';
import { InputError } from '../../workers/images/errors.js';
import { readProject } from '../project/read.js';
import { ClaimedError } from '../project/claim.js';
import { outputFolderOf, projectIn } from './output-folder.js';
import { hasProjectName, type RunOptions, type StackPlan } from '../plan.js';
import { processStack } from '../run-stack.js';
import { Run } from '../run.js';

/** What a queue does to each of its stacks. The exports' folders are relative to the stack's output folder. */
export interface Recipe extends Pick<StackPlan, 'settings' | 'referenceFile' | 'exports' | 'overwrite'> {
  /** Holds an output folder for each stack. Without it, they lie with the stacks. */
  outputRoot?: string;
}

export interface StackSummary {
  /** `skipped`: it was done before. `busy`: another runner is doing it. */
  status: 'done' | 'skipped' | 'busy';
  directory: string;
  project: string;
  frames: number;
  flagged: number;
}

/** Does whatever is left to do for a folder, `.lp` file, multi-page file or project. */
export function runQueuedStack(
  engine: Engine,
  source: string,
  recipe: Recipe,
  options: RunOptions & { onOutputFolder?(directory: string): void } = {},
): JobHandle<StackSummary> {
  return Run.start(engine, options, async (run) => {
    const { directory, ...origin } = await prepare(run, resolve(source), recipe.outputRoot);
    options.onOutputFolder?.(directory);
    const project = projectIn(directory);
    const plan: StackPlan = {
      ...recipe,
      ...origin,
      project,
      exports: recipe.exports?.map((each) => ({ ...each, directory: join(directory, each.directory) })),
      transforms: [join(directory, 'transforms.json')],
    };
    try {
      const { alignment, alreadyDone } = await processStack(run, plan);
      const flagged = alignment.frames.filter(({ status }) => status !== 'aligned').length;
      const status = alreadyDone ? 'skipped' : 'done';
      return { status, directory, project, frames: alignment.frames.length, flagged };
    } catch (error) {
      const cause: unknown = run.signal.reason ?? error;
      if (!(cause instanceof ClaimedError)) throw error;
      run.log('info', cause.message);
      return { status: 'busy', directory, project, frames: 0, flagged: 0 };
    }
  });
}

/** The source is looked at first, so that a wrong one gets no output folder. */
async function prepare(run: Run, source: string, root?: string) {
  if (!hasProjectName(source)) {
    await run.job('find', { inputs: [source] });
    return { inputs: [source], source, directory: await outputFolderOf(source, root, run.signal) };
  }
  const project = await readProject(source);
  if (!project) throw new InputError(`${source}: no such project`);
  if (project.source && source === projectIn(dirname(source))) {
    return { inputs: [], directory: dirname(source) };
  }
  return { inputs: [], template: source, source, directory: await outputFolderOf(source, root, run.signal) };
}
