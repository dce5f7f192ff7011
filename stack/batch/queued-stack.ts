import { dirname, resolve } from 'node:path';
import type { JobHandle } from '../../messages/engine.js';
import { frameName, type FrameSource } from '../../messages/frames.js';
import { failureOf } from '../../messages/outcome.js';
import type { Supervisor } from '../engine/supervisor.js';
import { InputError } from '../../workers/images/errors.js';
import { readProject } from '../project/read.js';
import { ClaimedError } from '../project/claim.js';
import { outputFolderOf, projectIn } from './output-folder.js';
import { hasProjectName, type StackPlan, type StackResult } from '../plan.js';
import { processStack } from '../run-stack.js';
import { Run, type RunOptions } from '../run.js';
import { processReadable } from './without-bad-files.js';

/** What a queue does to each of its stacks. The outputs' paths are relative to the stack's output folder. */
export interface Recipe extends Pick<
  StackPlan,
  'settings' | 'preset' | 'referenceFile' | 'unaligned' | 'outputs' | 'overwrite'
> {
  /** Holds an output folder for each stack. Without it, they lie with the stacks. */
  outputRoot?: string;
  /** Go on without the files that cannot be read, as the window does. */
  skipBadFiles?: boolean;
}

export interface StackSummary {
  /** `skipped`: it was done before. `busy`: another runner is doing it. */
  status: 'done' | 'skipped' | 'busy';
  directory: string;
  project: string;
  frames: number;
  flagged: number;
  /** The names of the frames that could not be read. */
  leftOut?: string[];
}

/** A stack that kills two engines in a row would kill a third. */
const ATTEMPTS = 2;

/**
 * Does whatever is left to do for a folder, `.lp` file, multi-page file or project. If the engine dies, a new one
 * goes on from the checkpoint.
 */
export function runQueuedStack(
  engine: Supervisor,
  source: string,
  recipe: Recipe,
  options: RunOptions,
): JobHandle<StackSummary> {
  return Run.start(engine, options, async (run) => {
    for (let attempt = 1; ; attempt++) {
      try {
        return await processSource(run, resolve(source), recipe);
      } catch (error) {
        const { kind, message } = failureOf(error);
        if (kind !== 'crash' || run.signal.aborted) throw error;
        engine.forget();
        if (attempt === ATTEMPTS) throw error;
        run.log('warning', `${message} Resuming.`);
        run.resetProgress();
      }
    }
  });
}

async function processSource(run: Run, source: string, recipe: Recipe): Promise<StackSummary> {
  const { directory, ...origin } = await prepare(run, source, recipe.outputRoot);
  const project = projectIn(directory);
  const outputs = recipe.outputs?.map((output) => ({ ...output, path: resolve(directory, output.path) }));
  try {
    const process = recipe.skipBadFiles ? processReadable : processStack;
    const result: StackResult & { leftOut?: FrameSource[] } = await process(run, {
      ...recipe,
      ...origin,
      project,
      outputs,
    });
    const { alignment, alreadyDone, leftOut } = result;
    const flagged = alignment.frames.filter(({ status }) => status !== 'aligned').length;
    const status = alreadyDone ? 'skipped' : 'done';
    return {
      status,
      directory,
      project,
      frames: alignment.frames.length,
      flagged,
      leftOut: leftOut?.map(frameName),
    };
  } catch (error) {
    const cause: unknown = run.signal.reason ?? error;
    if (!(cause instanceof ClaimedError)) throw error;
    run.log('info', cause.message);
    return { status: 'busy', directory, project, frames: 0, flagged: 0 };
  }
}

/** The source is looked at first, so that a wrong one gets no output folder. */
async function prepare(run: Run, source: string, root?: string) {
  if (!hasProjectName(source)) {
    await run.job('find', { inputs: [source], isQuiet: true });
    return { inputs: [source], source, directory: await outputFolderOf(source, root, run.signal) };
  }
  const project = await readProject(source);
  if (!project) throw new InputError(`${source}: no such project`);
  if (project.source && source === projectIn(dirname(source))) {
    return { inputs: [], directory: dirname(source) };
  }
  return { inputs: [], template: source, source, directory: await outputFolderOf(source, root, run.signal) };
}
