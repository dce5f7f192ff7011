import { type Directory, inOrder, integers, type Layout, VALUE_BYTES } from './directory.js';
import { TYPE } from './tags.js';

export const PLAIN_LAYOUT: Layout = { bigEndian: false, big: false };

export function offsetType({ big }: Layout): number {
  return big ? TYPE.long8 : TYPE.long;
}

export function encodeOffset(offset: number, layout: Layout): Buffer {
  return inOrder(integers(offsetType(layout), offset), layout);
}

/** The bytes that open a TIFF file. They end with the offset of its first directory. */
export function encodeSignature(first: number, layout: Layout): Buffer {
  const version = inOrder(integers(TYPE.short, layout.big ? [43, 8, 0] : 42), layout);
  return Buffer.concat([Buffer.from(layout.bigEndian ? 'MM' : 'II'), version, encodeOffset(first, layout)]);
}

/**
 * A directory and its values, to be stored at the even `offset`. `link` is where in the file the offset
 * of a next directory goes.
 */
export function encodeDirectory(
  directory: Directory,
  offset: number,
  layout: Layout,
): { bytes: Buffer; link: number } {
  const wide = layout.big ? 8 : 4;
  const count = inOrder(integers(layout.big ? TYPE.long8 : TYPE.short, directory.size), layout);
  const link = offset + count.length + directory.size * (4 + 2 * wide);
  const entries = [count];
  const values: Buffer[] = [];
  let end = link + wide;
  const append = (bytes: Buffer) => {
    const position = encodeOffset(end, layout);
    values.push(bytes, Buffer.alloc(bytes.length % 2));
    end += bytes.length + (bytes.length % 2);
    return position;
  };
  for (const [tag, field] of [...directory].sort(([a], [b]) => a - b)) {
    const nested = field instanceof Map;
    const type = nested ? offsetType(layout) : field.type;
    const bytes = nested ? append(encodeDirectory(field, end, layout).bytes) : inOrder(field, layout);
    entries.push(
      inOrder(integers(TYPE.short, [Math.floor(tag), type]), layout),
      encodeOffset(bytes.length / VALUE_BYTES[type]!, layout),
      bytes.length <= wide ? Buffer.concat([bytes], wide) : append(bytes),
    );
  }
  return { bytes: Buffer.concat([...entries, Buffer.alloc(wide), ...values]), link };
}
