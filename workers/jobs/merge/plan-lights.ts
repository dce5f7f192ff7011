import { type Direction, lightInReference, type Lights, unit } from '../../../messages/lights.js';
import type { MergeKind, MergeRequest } from '../../../messages/merge.js';
import { InputError } from '../../images/errors.js';
import { problemWithLights } from '../../merge/surface/check-lights.js';
import type { Source } from '../../pixels/frame-facts.js';

/** Throws unless a surface can be told from the lights that there are. */
export function checkLights(kind: MergeKind, { path }: Source, lights: Lights): void {
  const given = lights.filter((light) => light !== null);
  const problem = problemWithLights(given.map(unit), kind);
  if (problem) throw new InputError(`Cannot merge ${path} and the other frames. ${problem}.`);
}

/** A frame's light as the reference's camera would have seen it. */
export function plannedLight({ frames, lights }: MergeRequest, index: number): Direction | undefined {
  const light = lights?.[index];
  return light ? unit(lightInReference(light, frames[index]!.matrix)) : undefined;
}
