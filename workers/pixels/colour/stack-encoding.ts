// Decides, once for a stack, what its values are to mean, and how each frame gets there.
import type { WhiteBalance } from '../../../messages/export.js';
import type { WantedValues } from '../../../messages/merge-kinds.js';
import { HDR_PEAK } from '../../images/colour/curves.js';
import { areOneGamut, type Gamut, gamutHolding, GAMUTS } from '../../images/colour/gamut.js';
import { diagonal, type Triple } from '../../images/colour/matrix.js';
import { readProfile } from '../../images/colour/profile.js';
import { InputError } from '../../images/errors.js';
import type { SampleDepth } from '../../images/types.js';
import { type FrameFacts, isSceneLight } from '../frame-facts.js';
import type { DecodedFrame } from '../read-frame.js';
import { type Conversion, conversionBetween } from './convert.js';
import { areOneCurve, type Encoding, evenly, SRGB_CURVE } from './encoding.js';
import {
  displayEncoding,
  linearEncoding,
  ownEncoding,
  type Interpretation,
  sensorEncoding,
  srgbEncoding,
} from './encodings.js';
import { saturationOf } from './levels.js';
import { balanceFor } from './white-balance.js';

export interface EncodingWish {
  values: WantedValues;
  /** The value 1 is to be where the frames clip. */
  isBracket: boolean;
  /** The picture goes to a RAW developer, and so stays in the camera's colours. */
  isUndeveloped: boolean;
  isLinear?: boolean;
  whiteBalance?: WhiteBalance;
}

export interface StackEncoding {
  /** The frames are merged in this encoding. */
  working: Encoding;
  /** Each frame has its own way there. */
  conversions: (Conversion | undefined)[];
  /** The working values tell the scene's light exactly, since no unknown curve of a camera has touched them. */
  isExact: boolean;
  /** The fewest bits that hold the working values without loss. */
  depth: SampleDepth;
  /** These are for the pictures that are made of them: light, a finished picture, and a DNG. */
  linear: Encoding;
  finished?: Encoding;
  sensor?: Encoding;
  /** RAW frames are balanced for the light of this XYZ. */
  illuminant: Triple;
  warnings: string[];
  /** What was decided for the user, as sentences. */
  notes: string[];
}

/** A developer may leave a little above white. */
const MOST_OVERSHOOT = 1.5;
/** Cameras of 10, 12 or 14 bits often leave the upper ones of 16 unused. */
const FEWEST_BITS = 10;

const isRaw = ({ header }: FrameFacts) => header.sensor !== undefined;
const isFloat = ({ depth }: FrameFacts) => depth === 'float32';

/** Throws if nothing tells how the frames' values compare. */
export function checkComparable(frames: FrameFacts[]): void {
  const refuse = (one: FrameFacts | undefined, other: FrameFacts | undefined, why: string) => {
    if (one && other) throw new InputError(`${one.path} and ${other.path} cannot be merged: ${why}.`);
  };
  refuse(
    frames.find((frame) => isFloat(frame) && !frame.profile),
    frames.find((frame) => !isFloat(frame)),
    'only the first holds floats, and no profile says what they mean',
  );
  refuse(
    frames.find(isRaw),
    frames.find(({ tones }) => tones !== 'linear'),
    'the first is RAW, and the second was developed with an unknown curve',
  );
}

/** Frames that mean the same share one encoding, and so its tables. */
function ownEncodings(frames: FrameFacts[], reading: Interpretation): Encoding[] {
  const known = new Map<string, Encoding>();
  return frames.map((frame) => {
    const { header, profile = [], tones } = frame;
    const key = `${tones} ${JSON.stringify(header.sensor)} ${Buffer.from(profile).toString('latin1')}`;
    if (!known.has(key)) known.set(key, ownEncoding(frame, reading));
    return known.get(key)!;
  });
}

/** The value at which a bracket of no known sensor clips. */
function clippingValue(frames: DecodedFrame[]): number {
  const brightest = frames.reduce((a, b) => (b.levels.peak > a.levels.peak ? b : a));
  const { peak } = brightest.levels;
  if (peak > MOST_OVERSHOOT)
    throw new InputError(
      `Cannot merge ${brightest.path}: a bracket's floats must end at 1, and its own go far higher`,
    );
  if (frames.some(({ depth }) => depth !== 'uint16')) return 1;
  return (2 ** Math.max(Math.ceil(Math.log2(Math.round(65535 * peak) + 1)), FEWEST_BITS) - 1) / 65535;
}

/** The light at which the frames clip. */
function whiteOf(frames: DecodedFrame[], owns: Encoding[], isBracket: boolean): number {
  if (frames.some(isRaw)) return Math.min(...owns.map(({ white = 1 }) => white));
  if (frames.every(({ tones }) => tones !== 'hdr')) return isBracket ? clippingValue(frames) : 1;
  const peakLight = ({ curve, scale }: Encoding, index: number) => {
    const { peak } = frames[index]!.levels;
    return scale[1] * (curve ? curve[Math.floor(Math.min(peak, 1) * (curve.length - 1))]! : peak);
  };
  return isBracket ? Math.max(1, ...owns.map(peakLight)) : HDR_PEAK;
}

/** The frames' own encoding if they share one, and else one that holds all their colours and light. */
function commonEncoding(frames: FrameFacts[], owns: Encoding[], base: Encoding, gamut: Gamut): Encoding {
  const isLikeBase = (own: Encoding, index: number) =>
    areOneCurve(own.curve, base.curve) && (frames[index]!.channels < 3 || areOneGamut(own.gamut, base.gamut));
  if (!frames.some(isRaw) && owns.every(isLikeBase)) return base;
  const isUnbounded = frames.some((frame) => isFloat(frame) || frame.tones === 'hdr');
  return isUnbounded || owns.every(({ curve }) => !curve) ? linearEncoding(gamut) : srgbEncoding(gamut);
}

/** A profile of tables cannot be converted here. Among its like that does no harm. */
function unconvertible(frames: FrameFacts[]): string | undefined {
  const profiles = frames.map(({ profile = new Uint8Array() }) => profile);
  const unknown =
    profiles.some((profile) => Buffer.compare(profile, profiles[0]!) !== 0) &&
    frames.find(({ profile }) => profile && !readProfile(profile).curve);
  return unknown
    ? `${unknown.name} has a colour profile that cannot be converted, and its values are taken as sRGB.`
    : undefined;
}

export function chooseEncoding(
  frames: DecodedFrame[],
  referenceIndex: number,
  wish: EncodingWish,
): StackEncoding {
  const reference = frames[referenceIndex]!;
  const { values, isBracket, isUndeveloped, isLinear, whiteBalance } = wish;
  const raw = [reference, ...frames].find(isRaw);
  const sensor = raw?.header.sensor;
  const { illuminant, warning } = balanceFor([reference, ...frames], whiteBalance, 'shot');
  const reading = {
    isLinear,
    illuminant,
    saturation: saturationOf(frames),
  };
  const owns = ownEncodings(frames, reading);
  const base =
    owns[frames.indexOf([reference, ...frames].find(({ channels }) => channels >= 3) ?? reference)]!;
  const gamuts = frames.flatMap((frame, index) =>
    frame.channels < 3 ? [] : isRaw(frame) ? GAMUTS.srgb : owns[index]!.gamut,
  );
  const shown = gamutHolding([...new Set(gamuts)]);
  const ofSensor = raw && frames.every(isRaw) ? sensorEncoding(raw, reading) : undefined;
  // Light is merged in the camera's colours, which alone tell where the sensor was full.
  const gamut = ofSensor && (isUndeveloped || values === 'response') ? ofSensor.gamut : shown;

  const common = isUndeveloped && !isBracket ? ofSensor! : commonEncoding(frames, owns, base, gamut);
  const hasSceneLight = frames.some(isSceneLight);
  const isExact = hasSceneLight || !common.curve;
  const white = whiteOf(frames, owns, isBracket);
  const display = (within: Gamut) =>
    hasSceneLight ? displayEncoding(within, white, sensor) : srgbEncoding(within, white);
  const working = {
    own: () => common,
    light: () =>
      hasSceneLight && common.curve ? { ...linearEncoding(gamut), scale: evenly(white) } : common,
    perceptual: () => (!sensor ? common : isUndeveloped ? { ...common, curve: SRGB_CURVE } : display(gamut)),
    display: () => (isExact ? display(hasSceneLight && !isUndeveloped ? GAMUTS.srgb : gamut) : common),
    response: () => (isExact ? srgbEncoding(gamut, white) : common),
  }[values]();

  // A curve that is only guessed is not to be undone, so such values are stretched as they are.
  const stretch =
    !isExact && white < 1 && common === base ? { matrix: diagonal(evenly(1 / white)) } : undefined;
  const known = new Map<Encoding, Conversion | undefined>();
  const conversions = owns.map((own, index) => {
    if (frames[index]!.sheet.channels < 3)
      return stretch ?? conversionBetween({ ...own, gamut: working.gamut }, working);
    if (!known.has(own)) known.set(own, stretch ?? conversionBetween(own, working));
    return known.get(own);
  });

  const isConverted = conversions.some(Boolean);
  const hasFloats =
    frames.some(({ sheet }) => sheet.depth === 'float32') ||
    (common !== base && frames.some(({ tones }) => tones === 'hdr'));
  const isFinished = values === 'display' || (values === 'perceptual' && sensor !== undefined);
  return {
    working,
    conversions,
    isExact,
    depth:
      hasFloats && working === common
        ? 'float32'
        : isConverted || frames.some(({ sheet }) => sheet.depth !== 'uint8')
          ? 'uint16'
          : 'uint8',
    linear: linearEncoding(shown),
    finished: isExact && !isFinished ? display(hasSceneLight ? GAMUTS.srgb : shown) : undefined,
    sensor: ofSensor,
    illuminant,
    warnings: [warning, unconvertible(frames)].filter((each) => each !== undefined),
    notes:
      common !== base && !sensor
        ? [
            `The frames differ in their colour profiles, and are converted to ${common.curve ? '' : 'linear '}${gamut.name}.`,
          ]
        : [],
  };
}
