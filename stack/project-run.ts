import { dirname } from 'node:path';
import { InputError } from '../workers/images/errors.js';
import { makeDirectory } from '../workers/images/write-atomically.js';
import { frameKey } from '../messages/frames.js';
import type { SolveKeeper } from './align-frames.js';
import { withFingerprints } from './project/fingerprint.js';
import { openProject } from './project/open.js';
import {
  includedFrames,
  newProject,
  strokesOf,
  type ExportRecord,
  type Project,
  type Solve,
} from './project/project.js';
import { readProject } from './project/read.js';
import { relinkProject } from './project/relink.js';
import { ProjectSaver } from './project/save.js';
import { currentSolve } from './project/solve.js';
import { claimProject, type Claim } from './project/claim.js';
import { describeChanges } from './project/describe-changes.js';
import type { ExportKeeper } from './outputs/ledger.js';
import { listed } from './listed.js';
import type { StackPlan } from './plan.js';
import type { Run } from './run.js';
import type { Solved, Stack } from './stack.js';

/** A run's hold on its project: what it goes on from, and where it keeps its progress. */
export class ProjectRun implements SolveKeeper, ExportKeeper {
  private readonly saver: ProjectSaver;
  private held = newProject();

  private constructor(
    private readonly run: Run,
    private readonly path: string,
    private readonly plan: StackPlan,
    private readonly claim: Claim,
  ) {
    this.saver = new ProjectSaver(path, (error) => run.end(error), claim.confirm);
  }

  /** Holds the project's claim while `body` runs. However it ends, its progress is on disk afterwards. */
  static async within<Value>(
    run: Run,
    path: string,
    plan: StackPlan,
    body: (project: ProjectRun) => Promise<Value>,
  ): Promise<Value> {
    // A wrong or damaged file is refused before anything is made beside it.
    if (!(await readProject(path))) {
      if (plan.inputs.length === 0) throw new InputError(`${path}: no such project`);
      await makeDirectory(dirname(path));
    }
    const claim = await claimProject(path, run.signal);
    claim.lost.addEventListener('abort', () => run.end(claim.lost.reason));
    const projectRun = new ProjectRun(run, path, plan, claim);
    try {
      projectRun.held = (await readProject(path)) ?? projectRun.held;
      const value = await body(projectRun);
      await projectRun.flush();
      return value;
    } finally {
      await projectRun.saver.flush();
      await claim.release();
    }
  }

  /** The frames and settings that the project holds. */
  async storedStack(): Promise<Stack> {
    const { signal } = this.run;
    this.run.progress('Checking files');
    const origin = this.plan.template ?? this.path;
    let { project, problems } = await openProject(origin, signal);
    if (this.plan.relink !== undefined) {
      ({ project, problems } = await relinkProject(project, this.plan.relink, signal));
    }
    const frames = includedFrames(project);
    if (frames.length === 0) throw new InputError(`${origin} holds no frames to align`);
    const needed = new Set([project.settings.mask, ...frames.map(({ path }) => path)]);
    const missing = problems
      .filter(({ path, problem }) => problem === 'missing' && needed.has(path))
      .map(({ path }) => path);
    if (missing.length > 0) {
      throw new InputError(
        `Files of ${origin} are missing: ${listed(missing)}. If they were moved, relink them.`,
      );
    }
    const { source, exports, solve = project.solve } = this.held;
    this.held = { ...project, source, exports, solve };
    const protectedPaths = project.frames.filter((frame) => frame.excluded).map(({ path }) => path);
    return { frames, lightFile: project.lightFile, settings: project.settings, protectedPaths };
  }

  /** Makes `stack` the project's, in memory only, and says what that changes. Gives it with the project's handiwork. */
  async adopt(stack: Stack): Promise<Stack> {
    const { frames, lightFile, settings } = stack;
    const before = this.held;
    const aligned = new Set(frames.map(frameKey));
    const excluded = before.frames.filter((frame) => frame.excluded && !aligned.has(frameKey(frame)));
    const known = new Map(before.frames.map((frame) => [frameKey(frame), frame]));
    const named = frames.map((frame) => ({ ...known.get(frameKey(frame)), ...frame, excluded: undefined }));
    const listedFrames = this.plan.inputs.length > 0 ? [...named, ...excluded] : before.frames;
    this.held = await withFingerprints(
      { ...before, source: this.plan.source ?? before.source, frames: listedFrames, lightFile, settings },
      {
        signal: this.run.signal,
        onProgress: async () => {
          await this.run.proceed();
          this.run.progress('Checking files');
        },
      },
    );
    for (const text of describeChanges(before, this.held)) this.run.log('warning', text);
    const lights = this.held.frames.filter(({ excluded }) => !excluded).map(({ light }) => light);
    return { ...stack, lights, strokes: strokesOf(this.held) };
  }

  /** Called once nothing stands in the run's way. Gives the stored result if it is finished and valid. */
  begin(): Solved | undefined {
    const solve = currentSolve(this.held);
    // Earlier work stays on disk until there is new work to replace it, in case this run is a mistake.
    if (solve || !this.held.solve) this.save(this.held);
    if (!solve?.alignment?.finished) return undefined;
    this.run.log('info', `Using the finished alignment in ${this.path}`);
    const frames = includedFrames(this.held).map((source, index) => ({
      ...source,
      ...solve.frames[index]!,
    }));
    return { frames, alignment: solve.alignment };
  }

  project(): Project {
    return this.held;
  }

  keepSolve(solve: Solve, isMilestone: boolean): void {
    if (isMilestone) this.save({ ...this.held, solve });
  }

  keepExports(exports: ExportRecord[]): void {
    this.save({ ...this.held, exports });
  }

  settle(): Promise<void> {
    return this.flush().then(this.claim.confirm);
  }

  /** Waits until everything is on disk, and throws if that failed. */
  async flush(): Promise<void> {
    await this.saver.flush();
    this.run.signal.throwIfAborted();
  }

  private save(project: Project): void {
    this.held = project;
    this.saver.save(project);
  }
}
