import { InputError } from '../../images/errors.js';
import type { ViewerContext } from './viewer.js';
import { albedoOf } from './kept-picture.js';
import type { Jobs } from '../../../messages/engine.js';
import type { ViewImage } from '../../../messages/view.js';

export async function viewJob(
  { cache, token, viewThread, keptPicture }: ViewerContext,
  { frames, matrices, fields, ...request }: Jobs['view']['request'],
): Promise<ViewImage> {
  if (frames.length !== matrices.length) throw new InputError('A view takes one matrix for each frame.');
  if (request.blend === 'merged')
    return keptPicture.withPage(frames[0]!, (page) => viewThread.draw([page, request], token));
  if (request.blend === 'albedo')
    return keptPicture.withPage(frames[0]!, (page) => viewThread.draw([albedoOf(page), request], token));
  const layers = frames.map((source, index) => ({
    frame: cache.inBestColour(source),
    matrix: matrices[index]!,
    field: fields?.[index] ?? undefined,
  }));
  return viewThread.draw([layers, request], token);
}
