import type { StackKind } from '../../../messages/stack-kind.js';
import type { Changes } from './changes.js';
import type { Difference } from './compare-patches.js';

/** A bracket spans at least a stop, which brightens a picture by about this much. */
const BRACKET_STOPS = 0.9;
const BRIGHTER = 1.3;
/** More exposure darkens nothing, though things move. Another lamp darkens some parts as it brightens others. */
const MOST_REVERSAL = 0.05;
/**
 * On a flat object, lamps at many heights look like exposures. But no bracket is so long, comes back to a step, or
 * redraws the detail.
 */
const LONGEST_BRACKET = 24;
/** A lamp that moves casts new shadows on most patches, or shades them unevenly. Shake and passers-by do less. */
const NEW_SHADOWS = 0.1;
const NEW_SHADING = 0.06;
/** Blur explains nearly all that differs between the frames of a focus stack. */
const BEYOND_BLUR = 0.08;
/** Noise and moving air change the sharpness by less, and a shaken frame or two by less than the second. */
const REFOCUSED = 0.12;
const FAR_REFOCUSED = 0.45;
/** A shaken frame is blurred all over and by chance; focus moves through the picture, or steadily. */
const STEADY = 0.4;

export interface Files {
  count: number;
  /** The span of the exposures, if EXIF tells it. */
  stops?: number;
  areGrayTiffs: boolean;
}

function isBracket({ brightness, returns, reversal, novelty }: Changes, { count, stops }: Files): boolean {
  // A camera that sets its own exposure keeps the brightness, so EXIF alone makes no bracket.
  if (stops !== undefined)
    return stops >= BRACKET_STOPS && brightness ** 2 >= BRIGHTER && reversal <= 3 * MOST_REVERSAL;
  return (
    count <= LONGEST_BRACKET &&
    !returns &&
    brightness >= BRIGHTER &&
    reversal <= MOST_REVERSAL &&
    novelty < 2 * NEW_SHADOWS
  );
}

function isFocusStack({ totalNovelty, brightness, sharpness, localSharpness, steadiness }: Changes): boolean {
  if (totalNovelty > BEYOND_BLUR) return false;
  if (brightness >= BRIGHTER) return localSharpness >= 2 * REFOCUSED;
  return localSharpness >= REFOCUSED || sharpness >= (steadiness >= STEADY ? REFOCUSED : FAR_REFOCUSED);
}

const isRelit = ({ novelty, shading }: Difference) => novelty >= NEW_SHADOWS || shading >= NEW_SHADING;

export function kindOfChanges(changes: Changes, files: Files): StackKind {
  const { brightness, shading, distant } = changes;
  // A specimen may fade, and move within itself.
  const isSpecimen = files.areGrayTiffs && files.stops === undefined && shading < NEW_SHADING;
  if (!isSpecimen && isBracket(changes, files)) return 'bracket';
  if (isFocusStack(changes)) return 'focus';
  if (isSpecimen) return 'microscopy';
  return brightness >= BRIGHTER || isRelit(changes) || isRelit(distant) ? 'light' : 'burst';
}
