/** The brightest tenth of a picture should reach this share of white. */
const BRIGHT_SHARE = 0.1;
const READABLE = 0.4;
/** A steeper curve would show only noise. */
const LEAST_EXPONENT = 0.3;

/** Brightens a dark picture in place, by a curve that blows nothing out. */
export function liftShadows(image: ImageData): ImageData {
  const { data } = image;
  const peaks = Uint8Array.from({ length: data.length / 4 }, (_, pixel) =>
    Math.max(data[4 * pixel]!, data[4 * pixel + 1]!, data[4 * pixel + 2]!),
  );
  const bright = peaks.toSorted()[Math.floor((1 - BRIGHT_SHARE) * peaks.length)]! / 255;
  if (bright >= READABLE) return image;
  const exponent = Math.max(Math.log(READABLE) / Math.log(bright), LEAST_EXPONENT);
  peaks.forEach((peak, pixel) => {
    const gain = (Math.max(peak, 1) / 255) ** (exponent - 1);
    for (let at = 4 * pixel; at < 4 * pixel + 3; at++) data[at]! *= gain;
  });
  return image;
}
