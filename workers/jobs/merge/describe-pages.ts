import { descriptionsOf, type Directory, text } from '../../images/tiff/directory.js';
import { describeCopy, describesStack } from '../../images/axes/describe-copy.js';
import { newImageJ } from '../../images/axes/imagej.js';
import { openStack } from '../../images/axes/stack-file.js';
import type { ByteSource } from '../../images/byte-source.js';
import { sniffFormat } from '../../images/sniff-format.js';
import { TAG } from '../../images/tiff/tags.js';
import type { MergePlan } from './plan-merge.js';

type Describe = (index: number, tags: Directory, samples: number) => Directory;

/** Describes pages of several files, whose own descriptions tell nothing of the others. */
function describeAnew({ pages, frames, along }: MergePlan): Describe {
  const channels = new Set(pages.map(({ reference }) => frames[reference]!.place?.channel)).size;
  const steps = pages.length / channels;
  const counts = { channels, slices: along === 'time' ? steps : 1, times: along === 'time' ? 1 : steps };
  const places = pages.map((_, index) => {
    const step = Math.floor(index / channels);
    return {
      set: '',
      series: 0,
      channel: index % channels,
      slice: along === 'time' ? step : 0,
      time: along === 'time' ? 0 : step,
      ...counts,
    };
  });
  return (index, own) => {
    const tags = new Map(own);
    if (descriptionsOf(own).some(describesStack))
      for (const tag of [TAG.description, TAG.secondDescription]) tags.delete(tag);
    return index === 0 && pages.length > 1 ? tags.set(TAG.description, text(newImageJ(places))) : tags;
  };
}

/**
 * Gives the function that makes a page's tags true of a merged TIFF. It is described as a copy of the first step of
 * the merged axis, which keeps the other axes and the calibration. `file` is that of the first page.
 */
export function describePages(
  file: ByteSource,
  plan: MergePlan,
  name: string,
  lose: (what: string) => void,
): Describe {
  const pages = plan.pages.map(({ frames, area }, index) => {
    const { path, page, place } = plan.frames[frames[0]!]!;
    return { path, page, place, name, index, width: area.width, height: area.height };
  });
  const isOneFile = pages.every(
    ({ path, page = 0 }, index) => path === pages[0]!.path && page >= (pages[index - 1]?.page ?? 0),
  );
  if (!isOneFile || sniffFormat(file).name !== 'tiff') return describeAnew(plan);
  return describeCopy(
    openStack(file),
    { pages, related: [], origin: plan.pages[0]!.area, isMoved: true, lose },
    false,
  );
}
