// ICC profiles that consist of three primaries and a tone curve.

const fixed = (...values: number[]) => words(...values.map((value) => Math.round(value * 65536)));
const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer).swap32();
const typed = (type: string, ...content: Buffer[]) =>
  Buffer.concat([Buffer.from(type), words(0), ...content]);

const D50 = fixed(0.9642, 1, 0.8249);
const TABLE_START = 132;
const CURVE_POINTS = 1024;

type Xyz = [x: number, y: number, z: number];
/** Red, green and blue, as seen under D50. */
export type Primaries = [Xyz, Xyz, Xyz];

const SRGB_PRIMARIES: Primaries = [
  [0.43607, 0.22249, 0.01392],
  [0.38515, 0.71687, 0.09708],
  [0.14307, 0.06061, 0.7141],
];

function tagOf(profile: Buffer | undefined, name: string): Buffer | undefined {
  if (!profile || profile.length < TABLE_START) return undefined;
  const end = Math.min(TABLE_START + 12 * profile.readUInt32BE(TABLE_START - 4), profile.length - 11);
  for (let at = TABLE_START; at < end; at += 12) {
    const start = profile.readUInt32BE(at + 4);
    if (profile.toString('latin1', at, at + 4) === name)
      return profile.subarray(start, start + profile.readUInt32BE(at + 8));
  }
  return undefined;
}

const fixedAt = (tag: Buffer, at: number) => tag.readInt32BE(at) / 65536;

export function primariesOf(profile?: Buffer): Primaries | undefined {
  const tags = ['rXYZ', 'gXYZ', 'bXYZ'].map((name) => tagOf(profile, name));
  if (!tags.every((tag): tag is Buffer => tag !== undefined && tag.length >= 20)) return undefined;
  return tags.map((tag) => [8, 12, 16].map((at) => fixedAt(tag, at))) as Primaries;
}

function tabulatedCurve(tag: Buffer): ((value: number) => number) | undefined {
  const count = tag.readUInt32BE(8);
  if (tag.length < 12 + 2 * count) return undefined;
  const entry = (index: number) => tag.readUInt16BE(12 + 2 * Math.min(index, count - 1));
  if (count < 2) return (value) => value ** (count === 0 ? 1 : entry(0) / 256);
  return (value) => {
    const position = value * (count - 1);
    const below = Math.floor(position);
    return (entry(below) + (position - below) * (entry(below + 1) - entry(below))) / 65535;
  };
}

function parametricCurve(tag: Buffer): ((value: number) => number) | undefined {
  const type = tag.readUInt16BE(8);
  const count = [1, 3, 4, 5, 7][type];
  if (!count || tag.length < 12 + 4 * count) return undefined;
  const [g = 1, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = Array.from({ length: count }, (_, index) =>
    fixedAt(tag, 12 + 4 * index),
  );
  const power = (value: number) => Math.max(a * value + b, 0) ** g;
  return type < 3 ? (value) => power(value) + c : (value) => (value < d ? c * value + f : power(value) + e);
}

/** What turns the green or gray values, from 0 to 1, into light. */
export function toneCurveOf(profile?: Buffer): ((value: number) => number) | undefined {
  const tag = tagOf(profile, 'gTRC') ?? tagOf(profile, 'kTRC');
  if (!tag || tag.length < 12) return undefined;
  return tag.toString('latin1', 0, 4) === 'para' ? parametricCurve(tag) : tabulatedCurve(tag);
}

interface Space {
  name: string;
  primaries?: Primaries;
  /** A straight line if it is absent. */
  curve?(value: number): number;
}

/** Of version 2, with sRGB's primaries unless it is given others. */
export function makeProfile({ name, primaries = SRGB_PRIMARIES, curve }: Space): Buffer {
  const points = Uint16Array.from({ length: curve ? CURVE_POINTS : 0 }, (_, index) =>
    Math.round(65535 * curve!(index / (CURVE_POINTS - 1))),
  );
  const tones = typed('curv', words(points.length), Buffer.from(points.buffer).swap16());
  const text = Buffer.from(`${name}\0`);
  const tags = Object.entries({
    desc: typed('desc', words(text.length), text, Buffer.alloc(83 - ((text.length + 3) % 4))),
    cprt: typed('text', Buffer.from('CC0\0')),
    wtpt: typed('XYZ ', D50),
    rXYZ: typed('XYZ ', fixed(...primaries[0])),
    gXYZ: typed('XYZ ', fixed(...primaries[1])),
    bXYZ: typed('XYZ ', fixed(...primaries[2])),
    rTRC: tones,
    gTRC: tones,
    bTRC: tones,
  });
  let end = TABLE_START + 12 * tags.length;
  const table = tags.flatMap(([tag, { length }]) => [
    Buffer.from(tag),
    words((end += length) - length, length),
  ]);
  const header = Buffer.alloc(128);
  words(end, 0, 0x02100000).copy(header);
  header.write('mntrRGB XYZ ', 12);
  header.write('acsp', 36);
  D50.copy(header, 68);
  return Buffer.concat([header, words(tags.length), ...table, ...tags.map(([, content]) => content)]);
}

/** As RAW files are developed. */
export const linearProfile = () => makeProfile({ name: 'Linear sRGB' });
