// ICC profiles that consist of three primaries and a tone curve.
import { decodeHlg, decodePq, decodeSrgb, HDR_PEAK, type ToneCurve, withShoulder } from './curves.js';
import { adaptationFrom, areOneGamut, D50, type Gamut, GAMUTS } from './gamut.js';
import { applied, inverse, matrixOf, triple } from './matrix.js';

const fixed = (...values: number[]) => words(...values.map((value) => Math.round(value * 65536)));
const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer).swap32();
const typed = (type: string, ...content: Buffer[]) =>
  Buffer.concat([Buffer.from(type), words(0), ...content]);

const TABLE_START = 132;
const CURVE_POINTS = 1024;

/** These go by their code points in ITU-T H.273, which HEIF calls `nclx` and ICC `cicp`. */
const CODED_GAMUTS: Record<number, Gamut> = { 9: GAMUTS.bt2020, 12: GAMUTS.p3 };
const HDR_CURVES: Record<number, { name: string; curve: ToneCurve }> = {
  16: { name: 'PQ', curve: decodePq },
  18: { name: 'HLG', curve: decodeHlg },
};
const LINEAR_CODE = 8;

function tagOf(profile: Buffer, name: string, leastLength: number): Buffer | undefined {
  if (profile.length < TABLE_START) return undefined;
  const end = Math.min(TABLE_START + 12 * profile.readUInt32BE(TABLE_START - 4), profile.length - 11);
  for (let at = TABLE_START; at < end; at += 12) {
    if (profile.toString('latin1', at, at + 4) !== name) continue;
    const start = profile.readUInt32BE(at + 4);
    const tag = profile.subarray(start, start + profile.readUInt32BE(at + 8));
    return tag.length >= leastLength ? tag : undefined;
  }
  return undefined;
}

const fixedAt = (tag: Buffer, index: number) => tag.readInt32BE(8 + 4 * index) / 65536;

/** Many profiles do not say which white they were adapted from, so the standard gamuts are known by their primaries. */
function gamutOf(profile: Buffer): Gamut | undefined {
  const tags = ['rXYZ', 'gXYZ', 'bXYZ'].map((name) => tagOf(profile, name, 20));
  if (tags.includes(undefined)) return undefined;
  const [adaptation, point] = [tagOf(profile, 'chad', 44), tagOf(profile, 'wtpt', 20)];
  const white = adaptation
    ? applied(inverse(matrixOf((row, column) => fixedAt(adaptation, 3 * row + column))), D50)
    : point && triple((axis) => fixedAt(point, axis));
  const toXyz = matrixOf((axis, colour) => fixedAt(tags[colour]!, axis));
  if (!inverse(toXyz).flat().every(Number.isFinite)) return undefined;
  const own = { name: 'RGB', toXyz, white: white?.every((value) => value > 0) ? white : D50 };
  return Object.values(GAMUTS).find((standard) => areOneGamut(standard, own)) ?? own;
}

function tabulatedCurve(tag: Buffer): ToneCurve | undefined {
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

function parametricCurve(tag: Buffer): ToneCurve | undefined {
  const type = tag.readUInt16BE(8);
  const count = [1, 3, 4, 5, 7][type];
  if (!count || tag.length < 12 + 4 * count) return undefined;
  const [g = 1, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = Array.from({ length: count }, (_, index) =>
    fixedAt(tag, 1 + index),
  );
  const power = (value: number) => Math.max(a * value + b, 0) ** g;
  return type < 3 ? (value) => power(value) + c : (value) => (value < d ? c * value + f : power(value) + e);
}

/** What a profile says. One that is gray has no gamut, and one that is made of tables has neither part. */
export interface ColourSpace {
  gamut?: Gamut;
  /** That of green or gray. */
  curve?: ToneCurve;
  /** The curve goes beyond white. */
  isHdr?: boolean;
}

export function readProfile({ buffer, byteOffset, length }: Uint8Array): ColourSpace {
  const profile = Buffer.from(buffer, byteOffset, length);
  const gamut = gamutOf(profile);
  const hdr = HDR_CURVES[tagOf(profile, 'cicp', 12)?.[9] ?? 0];
  if (hdr)
    return { gamut: CODED_GAMUTS[tagOf(profile, 'cicp', 12)![8]!] ?? gamut, curve: hdr.curve, isHdr: true };
  const tag = tagOf(profile, 'gTRC', 12) ?? tagOf(profile, 'kTRC', 12);
  return {
    gamut,
    curve: tag && (tag.toString('latin1', 0, 4) === 'para' ? parametricCurve : tabulatedCurve)(tag),
  };
}

/** Makes a profile of version 2. Without a curve, the values are proportional to light. */
function makeProfile(name: string, { toXyz, white }: Gamut, curve?: ToneCurve, codes?: number[]): Buffer {
  const points = Uint16Array.from({ length: curve ? CURVE_POINTS : 0 }, (_, index) =>
    Math.round(65535 * curve!(index / (CURVE_POINTS - 1))),
  );
  const tones = typed('curv', words(points.length), Buffer.from(points.buffer).swap16());
  const text = Buffer.from(`${name}\0`);
  const primary = (colour: number) => typed('XYZ ', fixed(...toXyz.map((row) => row[colour]!)));
  const tags = Object.entries({
    desc: typed('desc', words(text.length), text, Buffer.alloc(83 - ((text.length + 3) % 4))),
    cprt: typed('text', Buffer.from('CC0\0')),
    wtpt: typed('XYZ ', fixed(...D50)),
    chad: typed('sf32', fixed(...adaptationFrom(white).flat())),
    rXYZ: primary(0),
    gXYZ: primary(1),
    bXYZ: primary(2),
    rTRC: tones,
    gTRC: tones,
    bTRC: tones,
    ...(codes && { cicp: typed('cicp', Buffer.from(codes)) }),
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
  fixed(...D50).copy(header, 68);
  return Buffer.concat([header, words(tags.length), ...table, ...tags.map(([, content]) => content)]);
}

export const linearProfile = (gamut = GAMUTS.srgb) => makeProfile(`Linear ${gamut.name}`, gamut);

export const srgbCurveProfile = (gamut: Gamut) =>
  makeProfile(
    gamut.name === GAMUTS.srgb.name ? gamut.name : `${gamut.name} with the sRGB curve`,
    gamut,
    decodeSrgb,
  );

/**
 * The profile for a file that gives its primaries and curve by their codes; none if it is shown as sRGB anyway. A
 * program that knows the codes shows an HDR picture in full, and any other gets a curve that fits an ordinary screen.
 */
export function profileOfCodes(primaries: number, transfer: number): Buffer | undefined {
  const gamut = CODED_GAMUTS[primaries] ?? GAMUTS.srgb;
  const hdr = HDR_CURVES[transfer];
  if (hdr) {
    const fitted: ToneCurve = (value) => withShoulder(hdr.curve(value), HDR_PEAK);
    return makeProfile(`${gamut.name} ${hdr.name}`, gamut, fitted, [primaries, transfer, 0, 1]);
  }
  if (transfer === LINEAR_CODE) return linearProfile(gamut);
  return gamut === GAMUTS.srgb ? undefined : srgbCurveProfile(gamut);
}
