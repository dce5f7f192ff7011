import { resolve } from 'node:path';
import { DEFAULT_ALIGN_SETTINGS, type AlignSettings } from '../messages/align-settings.js';
import { UNMOVED } from '../messages/alignment.js';
import type { Engine, JobHandle } from '../messages/engine.js';
import { frameKey, frameName, type FrameSource } from '../messages/frames.js';
import { InputError } from '../workers/images/errors.js';
import { alignFrames } from './align-frames.js';
import { listed } from './listed.js';
import { withPosesOf } from './manual-poses.js';
import { kindOf, searchFor } from './outputs/kinds.js';
import { prepareOutputs } from './outputs/prepare.js';
import { hasProjectName, type StackPlan, type StackResult } from './plan.js';
import { presetFor } from './preset.js';
import { ProjectRun } from './project-run.js';
import type { Project } from './project/project.js';
import { withReference } from './reference.js';
import { Run, type RunOptions } from './run.js';
import type { Solved, Stack } from './stack.js';

/** Rough relative costs, for overall progress. Each kind of output has its own. */
const COST = { load: 3, align: 2 };

const willMerge = ({ outputs = [] }: StackPlan) => outputs.some(({ kind }) => kind === 'merged');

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
  return ProjectRun.within(run, resolve(plan.project), plan, (project) => alignAndWrite(run, plan, project));
}

async function alignAndWrite(run: Run, plan: StackPlan, project?: ProjectRun): Promise<StackResult> {
  const found = await stackOf(run, plan, project);
  const stack = (await project?.adopt(found)) ?? found;
  const outputs = await prepareOutputs(run, withStoredMerge(plan, project), stack, project);

  const finished = project?.begin();
  const stored = plan.unaligned ? await leaveUnaligned(run, stack) : finished;
  const total = (stored ? 0 : COST.load + COST.align) + outputs.cost;
  const result = stored ?? (await solve(run, plan, stack, total, project));
  const solved = project && !plan.unaligned ? withHandiwork(run, result, project.project()) : result;
  const exports = await outputs.write(solved, total);
  const alreadyDone = stored !== undefined && exports.every(({ written }) => written.length === 0);
  return { ...solved, settings: stack.settings, exports, alreadyDone };
}

function withHandiwork(run: Run, { frames, alignment }: Solved, project: Project): Solved {
  const placed = project.frames.filter(({ manual, excluded }) => manual && !excluded).map(frameName);
  if (placed.length > 0) run.log('info', `Placed by hand in the project: ${listed(placed)}`, true);
  return { frames, alignment: withPosesOf(project, alignment) };
}

/** With no inputs, a merge of the project's own kind has its settings, where the plan names none. */
function withStoredMerge(plan: StackPlan, project?: ProjectRun): StackPlan {
  const stored = plan.inputs.length === 0 && project?.project().merge;
  if (!stored) return plan;
  const outputs = plan.outputs?.map((output) =>
    output.kind === 'merged' && output.settings.kind === stored.kind
      ? { ...output, settings: { ...stored, ...onlyGiven(output.settings), kind: stored.kind } }
      : output,
  );
  return { ...plan, outputs };
}

function onlyGiven<Settings extends object>(settings: Settings): Partial<Settings> {
  return Object.fromEntries(
    Object.entries(settings).filter(([, value]) => value !== undefined),
  ) as Partial<Settings>;
}

async function foundStack(run: Run, { inputs, outputs, without = [] }: StackPlan): Promise<Stack> {
  const { frames, lightFile, leftOut = [] } = await run.job('find', searchFor(inputs, outputs));
  const isLeftOut = (frame: FrameSource) => without.includes(frameKey(frame));
  return {
    frames: frames.filter((frame) => !isLeftOut(frame)),
    lightFile,
    settings: DEFAULT_ALIGN_SETTINGS,
    protectedPaths: [...leftOut, ...frames.filter(isLeftOut).map(({ path }) => path)],
  };
}

async function stackOf(run: Run, plan: StackPlan, project?: ProjectRun): Promise<Stack> {
  const stack =
    project && plan.inputs.length === 0 ? await project.storedStack() : await foundStack(run, plan);
  const suited = await suitedSettings(run, plan, stack.frames);
  const settings: AlignSettings = {
    ...stack.settings,
    ...(plan.inputs.length > 0 && suited),
    ...(plan.preset && (await presetSettings(run, stack, plan))),
    ...onlyGiven(plan.settings),
  };
  if (plan.inputs.length > 0 && suited.ignore)
    settings.ignore = [...(plan.settings.ignore ?? []), ...suited.ignore];
  if (settings.mask !== undefined) settings.mask = resolve(settings.mask);
  const others = [settings.mask, stack.lightFile, plan.project].filter((path) => path !== undefined);
  const protectedPaths = [...stack.protectedPaths, ...others.map((path) => resolve(path))];
  return withReference({ ...stack, settings, protectedPaths }, plan.referenceFile);
}

async function presetSettings(run: Run, { frames, lightFile }: Stack, plan: StackPlan) {
  const { preset } = plan;
  await run.job('load', { frames, mayMerge: willMerge(plan) });
  const { kind, model, reference } = await presetFor(
    run,
    { frames, lightFile },
    preset === 'auto' ? undefined : preset,
  );
  run.log(
    'info',
    `Preset ${kind}: ${model} motion, with ${frameName(frames[reference]!)} as the reference.`,
    true,
  );
  return { model, reference };
}

async function suitedSettings(run: Run, { outputs = [] }: StackPlan, frames: FrameSource[]) {
  const settings: Partial<AlignSettings> = {};
  for (const output of outputs) {
    const { schema, suit } = kindOf(output);
    Object.assign(settings, await suit?.(schema.parse(output), run, frames));
  }
  return settings;
}

async function leaveUnaligned(run: Run, stack: Stack): Promise<Solved> {
  const frames = await run.job('load', { frames: stack.frames, headersOnly: true });
  const reference = stack.settings.reference === 'auto' ? 0 : stack.settings.reference;
  const { path, width, height, place } = frames[reference]!;
  const odd = frames.find(
    (frame) => frame.place?.series === place?.series && (frame.width !== width || frame.height !== height),
  );
  if (odd) {
    throw new InputError(
      `${odd.path} is ${odd.width}x${odd.height}, and ${path} is ${width}x${height}. Unaligned frames must have one size.`,
    );
  }
  return { frames, alignment: { reference, frames: frames.map(() => UNMOVED), finished: true } };
}

async function solve(
  run: Run,
  plan: StackPlan,
  stack: Stack,
  total: number,
  keeper?: ProjectRun,
): Promise<Solved> {
  const frames = await run.job(
    'load',
    { frames: stack.frames, mayMerge: willMerge(plan) },
    COST.load / total,
  );
  const request = { frames, settings: stack.settings };
  const alignment = await alignFrames(run, request, { share: COST.align / total, keeper });
  await keeper?.flush();
  return { frames, alignment };
}
