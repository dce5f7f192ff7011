import { UNMOVED } from '../../../messages/alignment.js';
import { makeOverview } from '../../merge/overview.js';
import type { Shelf } from '../../pixels/cache/shelf.js';
import type { Conversion } from '../../pixels/colour/convert.js';
import { withScratch } from '../../pixels/planes/heap.js';
import { keepPlanes } from '../../pixels/planes/transfer.js';
import { readAligned } from '../../pixels/resample/read-aligned.js';
import type { Sheet } from '../../pixels/sheet.js';
import { currentToken } from '../../threads/token.js';

export interface ReducedFrame {
  overview?: Sheet;
  detail?: Sheet;
  noise: number;
}

/** Makes a frame's overview in the stack's encoding, and puts it where every tile can read its part. */
export function reduceFrame(
  sheet: Sheet,
  conversion: Conversion | undefined,
  halvings: number,
  shelf: Shelf,
): ReducedFrame {
  const token = currentToken();
  const count = sheet.channels + Number(sheet.depth === 'float32' && sheet.channels % 2 === 1);
  const reading = { filter: 'lanczos', isOriginal: true, conversion, check: () => token.check() } as const;
  return withScratch(() => {
    const { planes, detail, noise } = makeOverview(sheet, count, halvings, (area) =>
      readAligned(sheet, UNMOVED, area, reading),
    );
    return { overview: keepPlanes(shelf, planes), detail: keepPlanes(shelf, [detail]), noise };
  });
}
