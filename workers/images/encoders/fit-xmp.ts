import { GAIN_MAP } from '../formats/format.js';

/** Properties that promise something stored behind the image, by their names' pattern. */
const PROMISES = [
  { what: GAIN_MAP, sign: /hdrgm:Version|GainMap/, names: String.raw`(?:hdrgm|HDRGainMap):\w+` },
  {
    what: 'the video of the motion photo',
    sign: /GCamera:M(otionPhoto|icroVideo)(="|>)1/,
    names: String.raw`GCamera:M(?:otionPhoto|icroVideo)\w*`,
  },
  { what: 'the depth map', sign: /GDepth:\w|Semantic(="|>)Depth/, names: String.raw`G(?:Depth|Image):\w+` },
];
const DIRECTORY = 'G?Container:Directory';

/** XMP writes a property as an attribute or as an element. */
function without(xmp: string, names: string): string {
  return xmp
    .replace(new RegExp(String.raw`<(${names})(?:\s[^>]*?)?(?:/>|>[^]*?</\1>)`, 'g'), '')
    .replace(new RegExp(String.raw`\s(?:${names})\s*=\s*(?:"[^"]*"|'[^']*')`, 'g'), '');
}

function withNumber(xmp: string, names: string, value: number): string {
  return xmp.replace(
    new RegExp(String.raw`((?:${names})\s*(?:=\s*["']|>))\d+`, 'g'),
    (_, start) => `${start}${value}`,
  );
}

interface XmpCopy {
  width: number;
  height: number;
  isExtended: boolean;
  lose(what: string): void;
}

/** The XMP of an upright copy that has nothing behind its image. */
export function fitXmp(original: Buffer, { width, height, isExtended, lose }: XmpCopy): Buffer {
  let xmp = original.toString('latin1');
  for (const { what, sign, names } of PROMISES) {
    if (!sign.test(xmp)) continue;
    lose(what);
    xmp = without(xmp, names);
  }
  xmp = without(xmp, isExtended ? DIRECTORY : `${DIRECTORY}|xmpNote:HasExtendedXMP`);
  xmp = withNumber(xmp, 'tiff:Orientation', 1);
  xmp = withNumber(xmp, 'tiff:ImageWidth|exif:PixelXDimension', width);
  xmp = withNumber(xmp, 'tiff:ImageLength|exif:PixelYDimension', height);
  return Buffer.from(xmp, 'latin1');
}

/** Editors leave blank room at a packet's end, so that it can grow in place. */
export function withoutPadding(xmp: Buffer): Buffer {
  const end = xmp.lastIndexOf('<?xpacket end');
  if (end < 0) return xmp;
  return Buffer.concat([Buffer.from(xmp.toString('latin1', 0, end).trimEnd(), 'latin1'), xmp.subarray(end)]);
}
