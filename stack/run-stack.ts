// Projects and outputs are imported only when a plan asks for them: they take longer to load than a
// small stack takes to align.

import { resolve } from 'node:path';
import { DEFAULT_ALIGN_SETTINGS } from '../messages/align-defaults.js';
import type { AlignSettings } from '../messages/align-settings.js';
import type { Engine, JobHandle } from '../messages/engine.js';
import { hasProjectName, type RunOptions, type Stack, type StackPlan, type StackResult } from './plan.js';
import type { ProjectRun } from './project-run.js';
import { withReference } from './reference.js';
import { Run } from './run.js';

/** Rough relative costs, for overall progress. */
const COST = { load: 3, align: 2, export: 8 };

/** Finds, loads and aligns one stack and writes its outputs, going on from its project if it has one. */
export function runStack(engine: Engine, plan: StackPlan, options: RunOptions = {}): JobHandle<StackResult> {
  return Run.start(engine, options, (run) => processStack(run, withProjectApart(plan)));
}

/** A lone project among the inputs is the plan's project. Among images, it was swept up by a `*`. */
function withProjectApart(plan: StackPlan): StackPlan {
  const inputs = plan.inputs.filter((input) => !hasProjectName(input));
  if (inputs.length > 0) return { ...plan, inputs };
  return plan.inputs.length === 1 && !plan.project ? { ...plan, inputs, project: plan.inputs[0] } : plan;
}

export async function processStack(run: Run, plan: StackPlan): Promise<StackResult> {
  if (plan.project === undefined) return alignAndWrite(run, plan);
  const { ProjectRun } = await import('./project-run.js');
  return ProjectRun.within(run, resolve(plan.project), plan, (project) => alignAndWrite(run, plan, project));
}

async function alignAndWrite(run: Run, plan: StackPlan, project?: ProjectRun): Promise<StackResult> {
  const stack = await stackOf(run, plan, project);
  await project?.adopt(stack);
  const outputs =
    plan.exports?.length || plan.transforms?.length
      ? await (await import('./outputs/prepare.js')).planOutputs(run, plan, stack, project?.ledger)
      : undefined;

  const stored = project?.begin();
  const total = (stored ? 0 : COST.load + COST.align) + (plan.exports?.length ?? 0) * COST.export;
  const solved = stored ?? (await solve(run, stack, total, project));
  const written = await outputs?.write(solved, total && COST.export / total);
  return {
    ...solved,
    lightFile: stack.lightFile,
    settings: stack.settings,
    exports: written?.exports ?? [],
    alreadyDone: stored !== undefined && !written?.anything,
  };
}

async function stackOf(run: Run, plan: StackPlan, project?: ProjectRun): Promise<Stack> {
  const stack =
    project && plan.inputs.length === 0
      ? await project.storedStack()
      : {
          ...(await run.job('find', { inputs: plan.inputs })),
          settings: DEFAULT_ALIGN_SETTINGS,
          protectedPaths: [],
        };
  const given = Object.entries(plan.settings).filter(([, value]) => value !== undefined);
  const settings: AlignSettings = { ...stack.settings, ...Object.fromEntries(given) };
  if (settings.mask !== undefined) settings.mask = resolve(settings.mask);
  const others = [settings.mask, stack.lightFile, plan.project].filter((path) => path !== undefined);
  const protectedPaths = [...stack.protectedPaths, ...others.map((path) => resolve(path))];
  return withReference({ ...stack, settings, protectedPaths }, plan.referenceFile);
}

async function solve(run: Run, stack: Stack, total: number, project?: ProjectRun) {
  const frames = await run.job('load', { frames: stack.frames }, COST.load / total);
  const alignment = await run.job(
    'align',
    { frames: stack.frames, settings: stack.settings, checkpoint: project?.checkpoint },
    COST.align / total,
    (event) => project?.follow(frames, event),
  );
  await project?.finishSolve(frames, alignment);
  return { frames, alignment };
}
