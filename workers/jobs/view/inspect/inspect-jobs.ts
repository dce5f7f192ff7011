import type { Jobs } from '../../../../messages/engine.js';
import type { ViewerContext } from '../viewer.js';

export function valuesJob(
  { inspector, keptPicture }: ViewerContext,
  request: Jobs['inspect-values']['request'],
) {
  if (request.merged)
    return keptPicture.withPage(request.frame, (page) => inspector.mergedValues(page, request));
  return inspector.frameValues(request);
}

export const colourJob = ({ inspector }: ViewerContext, { frame }: Jobs['inspect-colour']['request']) =>
  inspector.fetchColour(frame);

export const maskJob = ({ inspector }: ViewerContext, request: Jobs['inspect-mask']['request']) =>
  inspector.drawMask(request);
