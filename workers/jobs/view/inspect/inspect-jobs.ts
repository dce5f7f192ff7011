import type { Jobs } from '../../../../messages/engine.js';
import type { JobContext } from '../../job-context.js';

export function valuesJob(
  { inspector, store, keptPicture }: JobContext,
  request: Jobs['inspect-values']['request'],
) {
  if (request.merged)
    return keptPicture.withPage(request.frame, (page) => inspector.mergedValues(page, request));
  return inspector.frameValues(request, store.get(request.frame));
}

export const colourJob = ({ inspector, store }: JobContext, { frame }: Jobs['inspect-colour']['request']) =>
  inspector.fetchColour(frame, store.get(frame));

export const maskJob = ({ inspector }: JobContext, request: Jobs['inspect-mask']['request']) =>
  inspector.drawMask(request);
