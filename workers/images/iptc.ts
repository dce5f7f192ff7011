// JPEG holds IPTC's record among Photoshop's resources, TIFF bare, and PNG either way as text in hexadecimal.

const SIGNATURE = '8BIM';
const IPTC_RESOURCE = 0x0404;
const RECORD_MARK = 0x1c;

export const PNG_IPTC_KEYWORD = Buffer.from('Raw profile type iptc\0');

const padded = (length: number) => length + (length % 2);

export function asResources(data: Buffer): Buffer {
  if (data[0] !== RECORD_MARK) return data;
  const head = Buffer.from(`${SIGNATURE}\x04\x04\0\0\0\0\0\0`, 'latin1');
  head.writeUInt32BE(data.length, 8);
  return Buffer.concat([head, data], head.length + padded(data.length));
}

export function recordIn(resources: Buffer): Buffer | undefined {
  for (let at = 0; at + 12 <= resources.length && resources.toString('latin1', at, at + 4) === SIGNATURE;) {
    const lengthAt = at + 6 + padded(1 + resources[at + 6]!);
    if (lengthAt + 4 > resources.length) break;
    const [start, length] = [lengthAt + 4, resources.readUInt32BE(lengthAt)];
    if (resources.readUInt16BE(at + 4) === IPTC_RESOURCE) return resources.subarray(start, start + length);
    at = start + padded(length);
  }
  return undefined;
}

export function asPngText(resources: Buffer): Buffer {
  const lines = resources.toString('hex').replace(/.{1,72}/g, '$&\n');
  return Buffer.from(`\niptc\n${String(resources.length).padStart(8)}\n${lines}`);
}

export function fromPngText(text: Buffer): Buffer {
  return asResources(Buffer.from(text.toString().replace(/^\s*\S.*\n\s*\d+|\s/g, ''), 'hex'));
}
