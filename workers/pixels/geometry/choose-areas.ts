import type { Area } from '../../../messages/align-settings.js';
import type { FrameResult } from '../../../messages/alignment.js';
import type { ExportRequest, ExportSettings } from '../../../messages/export.js';
import type { FrameInfo } from '../../../messages/frames.js';
import { arrange } from '../../../messages/time-points.js';
import { InputError } from '../../images/errors.js';
import { commonArea } from './common-area.js';
import { isUnmoved } from './motion.js';

type Frame = FrameInfo & FrameResult;
type Wish = Pick<ExportRequest, 'area' | 'reference'> & { settings: Pick<ExportSettings, 'borders'> };

function chooseArea(frames: Frame[], { width, height }: Frame, request: Wish): Area {
  const { area = { left: 0, top: 0, right: width, bottom: height } } = request;
  if (area.right > width || area.bottom > height) {
    throw new InputError(
      `The area to export reaches outside the reference frame of ${width}x${height} pixels.`,
    );
  }
  if (request.settings.borders !== 'crop') return area;
  const common = commonArea(
    frames.filter(({ status }) => status !== 'failed'),
    area,
  );
  if (!common)
    throw new InputError('No area is common to all frames. Export with black or transparent borders.');
  return common;
}

/** Gives for each frame the part of its series' reference that its copy shows. Series of one size stay of one size. */
export function chooseAreas(frames: Frame[], request: Wish): Area[] {
  const bySize = new Map<string, { reference: Frame; members: number[] }>();
  for (const { points } of arrange(frames)) {
    const members = points.flat();
    const own = members.includes(request.reference)
      ? undefined
      : members.find((index) => isUnmoved(frames[index]!.matrix));
    const reference = frames[own ?? request.reference]!;
    const size = `${reference.width}x${reference.height}`;
    bySize.set(size, { reference, members: [...(bySize.get(size)?.members ?? []), ...members] });
  }
  const areas: Area[] = [];
  for (const { reference, members } of bySize.values()) {
    const area = chooseArea(
      members.map((index) => frames[index]!),
      reference,
      request,
    );
    for (const index of members) areas[index] = area;
  }
  return areas;
}
