import { frameKey } from '../../../messages/frames.js';
import { declarationOf, type Product, takesLook } from '../../../messages/merge-kinds.js';
import { FULL_SCALE } from '../../images/samples.js';
import { halved } from '../../merge/planes/filters.js';
import type { Pyramids } from '../../pixels/cache/pyramids.js';
import type { Shelf } from '../../pixels/cache/shelf.js';
import { screenConversion } from '../../pixels/colour/screen-colours.js';
import { isSceneLight } from '../../pixels/frame-facts.js';
import { newSheet, type Sheet } from '../../pixels/sheet.js';
import type { Merging } from '../merge/merge-pages.js';
import { finishingOf } from '../merge/product-form.js';
import type { Display, KeptPage, KeptProduct } from '../view/kept-picture.js';

/** Makes empty sheets for one of a merge's pages. */
export function newPage(
  { plan, pages, encoding: stack }: Merging,
  index: number,
  shelf: Shelf,
  pyramids: Pyramids,
): KeptPage {
  const page = pages[index]!;
  const { frames, reference } = plan.pages[index]!;
  const facts = plan.frames[reference]!;
  const { full, conversion: isConverted } = page.frames[page.reference]!;
  const { products, stack: kindOfStack } = declarationOf(page.settings.kind);

  /** Values that are the frames' own are as bright as those are shown, so that the two can be compared. */
  function displayOf({ nature }: Product, isLinear: boolean): Display {
    const values = isLinear ? 'linear' : 'encoded';
    if (nature !== 'photograph' || kindOfStack === 'bracket' || isConverted || isSceneLight(facts))
      return { white: 1, values };
    const { white, displayGain } = pyramids.get(facts);
    return {
      white:
        (white / displayGain) ** (facts.tones === 'linear' && facts.depth !== 'uint8' ? 2 : 1) /
        FULL_SCALE[facts.depth],
      values,
    };
  }

  function sheetsOf(product: Product, hasAlpha: boolean): KeptProduct {
    const wish = { isFinished: isSceneLight(facts), isToneMapped: product.nature === 'light' };
    const { encoding, conversion, ...finishing } = finishingOf(product, stack, wish);
    const lookInput = takesLook(page.settings.kind) ? finishing.lookInput : undefined;
    const isLinear = encoding !== undefined && !encoding.curve;
    const channels = product.channels ?? ((page.colours + Number(hasAlpha)) as Sheet['channels']);
    // Shadows that a look lifts would show the steps of bytes.
    const photograph: Sheet['depth'] = lookInput ? 'uint16' : stack.depth;
    const depth = { photograph, light: 'float32' as const, map: 'uint16' as const }[product.nature];
    const sheetAt = (level: number) => newSheet(shelf, { ...halved(full, level), channels, depth });
    return {
      conversion: lookInput?.conversion ?? conversion,
      lookInput,
      display: displayOf(product, isLinear),
      toScreen: screenConversion(encoding?.profile, isLinear),
      draft: sheetAt(page.halvings),
      levels: Array.from({ length: page.halvings + 1 }, (_, level) => sheetAt(level)),
    };
  }

  return {
    frames: frames.map((frame) => frameKey(plan.frames[frame]!)),
    ...sheetsOf(products.picture, full.channels % 2 === 0),
    albedo: products.albedo && sheetsOf(products.albedo, false),
    tiles: [],
    isWhole: false,
  };
}
