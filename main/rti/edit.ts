import type { Area } from '../../messages/align-settings.js';
import { areaOfSphere, type Direction, lightInFrame, type Sphere } from '../../messages/lights.js';
import { mergeSettingsSchema } from '../../messages/merge.js';
import { needsLights } from '../../messages/merge-kinds.js';
import { readLights } from '../../stack/lights.js';
import { stackChanged } from '../stack/autosave.js';
import { endPreview } from '../stack/job.js';
import { framesInUse, setFrames, sourceOf, startFolder } from '../stack/model.js';
import { alignAndMerge } from '../stack/picture/preview.js';
import { attempt } from '../state/journal.js';
import { state, update } from '../state/store.js';
import { chooseFile, FILTERS } from '../window/dialogs.js';

/** In radii: the area of a circle that was drawn large and then snapped is still the sphere's. */
const WIDEST_AREA = 3.2;

const isAreaOf = ({ x, y, radius }: Sphere, { left, top, right, bottom }: Area) =>
  left < x &&
  x < right &&
  top < y &&
  y < bottom &&
  Math.max(right - left, bottom - top) < WIDEST_AREA * radius;

function setLights(lightOf: (id: string, before?: Direction) => Direction | undefined): void {
  setFrames(state.frames.map((frame) => ({ ...frame, light: lightOf(frame.id, frame.light) })));
  stackChanged();
}

export const resetLights = () => setLights(() => undefined);

/** `light` is as the reference's camera sees it. */
export function setLight(id: string, light: Direction): void {
  const matrix = state.alignment?.results[id]?.matrix;
  setLights((each, before) => (each !== id ? before : matrix ? lightInFrame(light, matrix) : light));
}

/** The sphere becomes an area to ignore, and its lights are found at once. */
export async function setSphere(sphere?: Sphere): Promise<void> {
  await endPreview();
  const { merge: before, settings } = state;
  const merge =
    before && needsLights(before.kind)
      ? before
      : mergeSettingsSchema.parse({ kind: 'normals', whiteBalance: before?.whiteBalance });
  const others = settings.ignore.filter((area) => !merge.sphere || !isAreaOf(merge.sphere, area));
  const ignore = sphere ? [...others, areaOfSphere(sphere)] : others;
  update({ merge: { ...merge, sphere }, settings: { ...settings, ignore }, lights: null });
  if (!sphere) return stackChanged();
  resetLights();
  if (!state.job) void attempt(alignAndMerge);
}

/** The lights are kept with the frames, since a file of another series names none of them. */
export async function chooseLights(): Promise<void> {
  const frames = framesInUse();
  const path = await chooseFile('Choose the lights', FILTERS.lights, startFolder());
  if (!path) return;
  const lights = await readLights(path, { frames: frames.map(sourceOf) });
  setLights((id, before) => lights[frames.findIndex((frame) => frame.id === id)] ?? before);
}
