import { UNMOVED } from '../../../messages/alignment.js';
import { frameName } from '../../../messages/frames.js';
import { type FoundLights, lightInFrame, type LightsRequest, type Sphere } from '../../../messages/lights.js';
import { InputError } from '../../images/errors.js';
import { SNAP_REACH } from '../../merge/sphere/outline.js';
import type { Patch } from '../../merge/sphere/patch.js';
import { RIM_REACH } from '../../merge/sphere/steadiness.js';
import { defineModule } from '../../threads/modules.js';
import { eachLimited } from '../each-limited.js';
import type { JobContext } from '../job-context.js';
import type { PatchGrid } from './lights-tasks.js';

const tasks = defineModule<typeof import('./lights-tasks.js')>(new URL('./lights-tasks.js', import.meta.url));

/** A sphere is reduced until its radius is below twice this: a tenth of a pixel is then a fifth of a degree. */
const PATCH_RADIUS = 64;

function gridAround({ x, y, radius }: Sphere, radii: number): PatchGrid {
  const step = Math.max(1, Math.floor(radius / PATCH_RADIUS));
  const reach = Math.ceil((radii * radius) / step) + 2;
  return { left: Math.round(x) - reach * step, top: Math.round(y) - reach * step, side: 2 * reach + 1, step };
}

/** Each frame's patch, and the frame as that shows it: as it lies if its sphere stood still. */
async function readPatches(
  context: JobContext,
  { frames, reference, mayMerge }: LightsRequest,
  grid: PatchGrid,
  sphere: Sphere,
) {
  const { pool, token, report, cache } = context;
  const read: Record<'lying' | 'aligned', Patch>[] = [];
  let done = 0;
  report({ type: 'progress', stage: 'Finding lights', done });
  const facts = await cache.facts(frames, token);
  await eachLimited([...facts.entries()], cache.budget.divide(facts).lanes, async ([index, frame]) => {
    read[index] = await cache.whileBusy(async () =>
      pool.spawn(
        tasks.readPatches,
        [mayMerge ? await cache.keptForMerge(frame, token) : cache.atHand(frame), frames[index]!, grid],
        { token },
      ),
    );
    report({ type: 'progress', stage: 'Finding lights', done: ++done / frames.length });
  });
  const hasNoGuide = frames.every(({ status }, index) => index === reference || status === 'failed');
  if (hasNoGuide && frames.length > 1) {
    const text = 'Too little shows around the sphere to align by, so the frames are taken as they lie.';
    report({ type: 'log', level: 'warning', text });
  }
  return Promise.all(
    read.map(async ({ lying, aligned }, index) =>
      hasNoGuide ||
      (await pool.spawn(tasks.stoodStill, [read[reference]!.aligned, lying, aligned, sphere], { token }))
        ? { ...frames[index]!, ...UNMOVED, patch: lying }
        : { ...frames[index]!, patch: aligned },
    ),
  );
}

/** Finds each frame's light from its highlight on a sphere, and names the frames that have none. */
export async function lightsJob(context: JobContext, request: LightsRequest): Promise<FoundLights> {
  const { pool, token, report } = context;
  const { sphere: drawn, snap } = request;
  const grid = gridAround(drawn, 1 + (snap ? 2 * SNAP_REACH : RIM_REACH));
  const { step } = grid;
  const [left, top] = [grid.left + (step - 1) / 2, grid.top + (step - 1) / 2];
  const given = { x: (drawn.x - left) / step, y: (drawn.y - top) / step, radius: drawn.radius / step };
  const frames = await readPatches(context, request, grid, given);
  const patches = frames.map(({ patch }) => patch);
  const outline = snap ? await pool.spawn(tasks.findOutline, [patches, given], { token }) : undefined;
  const highlights = await pool.spawn(tasks.highlightsOf, [patches, outline ?? given], { token });
  if (!highlights.some(Boolean)) {
    const circle = [drawn.x, drawn.y].map(Math.round).join(', ');
    throw new InputError(
      `No highlight moves in the circle at ${circle}, in ${frames[0]!.path} or any other frame. Is a shiny sphere there?`,
    );
  }
  const lights = highlights.map((highlight, index) => {
    const frame = frames[index]!;
    const warn = (text: string) =>
      report({ type: 'log', level: 'warning', text: `${frameName(frame)} ${text}.` });
    if (frame.status === 'failed') warn('could not be aligned, so its light is unknown, and it is left out');
    else if (!highlight) warn('has no highlight on the sphere, and is left out');
    else if (highlight.hasRival) warn('has two highlights that are alike. Check its light');
    else if (frame.status === 'doubtful') warn('may be aligned badly. Check its light');
    return highlight && frame.status !== 'failed' ? lightInFrame(highlight.light, frame.matrix) : null;
  });
  const sphere = outline
    ? { x: left + outline.x * step, y: top + outline.y * step, radius: outline.radius * step }
    : drawn;
  return { sphere, lights };
}
