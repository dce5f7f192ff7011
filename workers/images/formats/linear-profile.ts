const fixed = (...values: number[]) => words(...values.map((value) => Math.round(value * 65536)));
const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer).swap32();
const typed = (type: string, ...content: Buffer[]) =>
  Buffer.concat([Buffer.from(type), words(0), ...content]);

const NAME = Buffer.from('Linear sRGB\0');
const D50 = fixed(0.9642, 1, 0.8249);

/** An ICC profile (version 2) with sRGB's primaries and no tone curve, as RAW files are developed. */
export function linearProfile(): Buffer {
  const straight = typed('curv', words(0));
  const tags = Object.entries({
    desc: typed('desc', words(NAME.length), NAME, Buffer.alloc(80)),
    cprt: typed('text', Buffer.from('CC0\0')),
    wtpt: typed('XYZ ', D50),
    rXYZ: typed('XYZ ', fixed(0.43607, 0.22249, 0.01392)),
    gXYZ: typed('XYZ ', fixed(0.38515, 0.71687, 0.09708)),
    bXYZ: typed('XYZ ', fixed(0.14307, 0.06061, 0.7141)),
    rTRC: straight,
    gTRC: straight,
    bTRC: straight,
  });
  let end = 132 + 12 * tags.length;
  const table = tags.flatMap(([name, { length }]) => [
    Buffer.from(name),
    words((end += length) - length, length),
  ]);
  const header = Buffer.alloc(128);
  words(end, 0, 0x02100000).copy(header);
  header.write('mntrRGB XYZ ', 12);
  header.write('acsp', 36);
  D50.copy(header, 68);
  return Buffer.concat([header, words(tags.length), ...table, ...tags.map(([, content]) => content)]);
}
