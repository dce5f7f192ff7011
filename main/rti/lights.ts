// The open stack's lights: found on its sphere or read from its file, and then corrected by hand.
import { basename } from 'node:path';
import type { Direction, Lights, Sphere } from '../../messages/lights.js';
import { needsLights } from '../../messages/merge-kinds.js';
import { InputError } from '../../stack/files.js';
import { readLights } from '../../stack/lights.js';
import type { Run } from '../../stack/run.js';
import type { Solved } from '../../stack/stack.js';
import { stackChanged } from '../stack/autosave.js';
import { framesInUse, sourceOf, storedParts } from '../stack/model.js';
import { state, update } from '../state/store.js';

/** A sphere that snaps by less than this share of its radius stays as it is. */
const LEAST_SNAP = 0.005;

/** What `state.lights` were last found from. */
let foundFrom = '';
let warnings: string[] = [];

const byId = (ids: string[], lights: Lights) =>
  Object.fromEntries(ids.map((id, index) => [id, lights[index]!]));

async function findOnSphere(
  run: Run,
  { frames, alignment }: Solved,
  ids: string[],
  drawn: Sphere,
): Promise<void> {
  const keyOf = (sphere: Sphere) => JSON.stringify([sphere, ids, alignment]);
  if (state.lights && foundFrom === keyOf(drawn)) return warnings.forEach((text) => run.log('warning', text));
  warnings = [];
  const moved = frames.map(({ path, page }, index) => ({ path, page, ...alignment.frames[index]! }));
  const request = { frames: moved, reference: alignment.reference, sphere: drawn, snap: true };
  const { sphere, lights } = await run.job('lights', request, 0, (event) => {
    if (event.type === 'log' && event.level === 'warning') warnings.push(event.text);
  });
  const change = Math.hypot(sphere.x - drawn.x, sphere.y - drawn.y, sphere.radius - drawn.radius);
  const snaps = change > LEAST_SNAP * drawn.radius && state.merge?.sphere === drawn;
  foundFrom = keyOf(snaps ? sphere : drawn);
  update({ lights: { origin: 'the sphere', byId: byId(ids, lights) } });
  if (!snaps) return;
  update({ merge: { ...state.merge!, sphere } });
  stackChanged();
}

async function readOwnFile(ids: string[]): Promise<void> {
  const { lightFile } = storedParts();
  foundFrom = '';
  if (!lightFile) return update({ lights: null });
  const lights = await readLights(lightFile, { frames: framesInUse().map(sourceOf), lightFile });
  update({ lights: { origin: basename(lightFile), byId: byId(ids, lights) } });
}

/** One for each frame that takes part, if the picture needs them. */
export async function currentLights(run: Run, result: Solved): Promise<Lights | undefined> {
  if (!state.merge || !needsLights(state.merge.kind)) return undefined;
  const frames = framesInUse();
  const ids = frames.map(({ id }) => id);
  if (frames.every(({ light }) => light)) return frames.map(({ light }): Direction => light!);
  requireLights();
  await (state.merge.sphere ? findOnSphere(run, result, ids, state.merge.sphere) : readOwnFile(ids));
  return frames.map(({ id, light }) => light ?? state.lights?.byId[id] ?? null);
}

/** Throws if the picture needs lights, and nothing tells them. */
export function requireLights(): void {
  const { merge } = state;
  if (!merge || !needsLights(merge.kind) || merge.sphere || storedParts().lightFile) return;
  if (framesInUse().every(({ light }) => light)) return;
  throw new InputError(
    'The lights are unknown. Draw a circle around a shiny sphere, or choose a light file.',
  );
}
