import { findBase, type Base } from '../../merge/look/base.js';
import type { SmoothMap } from '../../merge/look/smooth-map.js';
import { methodFor } from '../../merge/methods.js';
import { convertPlanes } from '../../pixels/colour/convert.js';
import { whole } from '../../pixels/geometry/rectangle.js';
import { lookUp } from '../../pixels/planes/arithmetic.js';
import { withScratch } from '../../pixels/planes/heap.js';
import { samplesOf } from '../../pixels/planes/transfer.js';
import type { LookInput } from './product-form.js';
import { type MergePage, openPage } from './render-page.js';

export interface LookSurvey {
  base: Base;
  /** Its bytes tell how much was replaced as a ghost. */
  ghosts?: SmoothMap;
}

/** Merges the overview, and finds in it all that any look needs. */
export function surveyLook(
  page: MergePage,
  survey: unknown,
  input: LookInput,
  wantsGhosts: boolean,
): LookSurvey {
  const { stack } = openPage(page);
  const { width, height, step } = stack.overview;
  const wanted = wantsGhosts ? ['picture', 'ghosts'] : ['picture'];
  return withScratch(() => {
    const method = methodFor(page.settings);
    const { picture = [], ghosts } = method.render(
      stack,
      survey,
      stack.overview,
      whole(stack.overview),
      wanted,
    );
    if (input.conversion) convertPlanes(picture, input.conversion, false);
    const light = input.isLight ? picture : picture.map((plane) => lookUp(plane, input.curve));
    return {
      base: findBase(light, step, input.isLight),
      ghosts: ghosts && { width, height, step, values: new Uint8Array(samplesOf(ghosts, 'uint8')) },
    };
  });
}
