import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { LibRawSettings, Metadata as RawMetadata, RawImageData } from 'libraw-wasm';
import type { ByteSource } from '../byte-source.js';
import { matrixOf, triple } from '../colour/matrix.js';
import { InputError } from '../errors.js';
import { makeRoom } from '../make-room.js';
import { type Directory, fieldOf, fraction, integers, numberOf, numbersOf, text } from '../tiff/directory.js';
import { DESCRIPTIVE_TAGS, PHOTOMETRIC, TAG, TYPE } from '../tiff/tags.js';
import { TiffReader } from '../tiff/tiff-reader.js';
import { type Format, type Sensor, uprightSize } from './format.js';
import { tiff } from './tiff.js';

/** The package's own entry needs a browser's Worker; this is the synchronous class behind it. */
interface LibRaw {
  open(bytes: Uint8Array, settings: LibRawSettings): void;
  metadata(full: boolean): RawMetadata;
  imageData(): RawImageData | undefined;
}

/** Nothing here depends on a frame's content, and the balance can be undone, so one development serves any use. */
const DEVELOPMENT: LibRawSettings = {
  outputBps: 16,
  // Despite its type, this is ignored unless it has all six of LibRaw's values.
  gamm: [1, 1, 0, 0, 0, 0] as number[] as [number, number],
  noAutoBright: true,
  adjustMaximumThr: 0,
  useCameraWb: false,
  useAutoWb: false,
  outputColor: 1,
};

/** Keeps the camera's own colours, with none cut where another is full. Demosaicing is best where white is gray. */
function inOwnColours({ range }: Sensor): LibRawSettings {
  const [red, green, blue] = triple((colour) => 1 / range[colour]);
  return { ...DEVELOPMENT, outputColor: 0, highlight: 1, userMul: [red, green, blue, green] };
}

/** Sensors of four colours, and Foveon's, have no three of their own. LibRaw takes them to sRGB. */
const needsSrgb = ({ colors, is_foveon }: RawMetadata) => colors === 4 || Boolean(is_foveon);

/** A DNG's BaselineExposure beyond this many stops is LibRaw's way to say that there is none. */
const MOST_STOPS = 30;

const EXIF_LENS_MODEL = 42036;

let compiled: WebAssembly.Module | undefined;

const opened = new WeakMap<ByteSource, { libRaw: LibRaw; complaints: string[] }>();

/** Each file has an instance of its own, so that the hundreds of megabytes that it grows to are given back. */
async function instantiateLibRaw(file: ByteSource): Promise<{ libRaw: LibRaw; complaints: string[] }> {
  await makeRoom(file.size);
  const { resolve } = createRequire(import.meta.url);
  const module = (compiled ??= new WebAssembly.Module(readFileSync(resolve('libraw-wasm/dist/libraw.wasm'))));
  const { default: instantiate } = await import(pathToFileURL(resolve('libraw-wasm/dist/libraw.js')).href);
  const complaints: string[] = [];
  const library = await instantiate({
    instantiateWasm: (imports: WebAssembly.Imports, done: (...parts: unknown[]) => void) =>
      done(new WebAssembly.Instance(module, imports), module),
    printErr: (line: string) => complaints.push(line),
  });
  return { libRaw: new library.LibRaw(), complaints };
}

async function withLibRaw<Value>(file: ByteSource, work: (libRaw: LibRaw) => Value): Promise<Value> {
  const known = opened.get(file);
  const instance = known ?? (await instantiateLibRaw(file));
  opened.set(file, instance);
  try {
    if (!known) instance.libRaw.open(file.read(0, file.size), DEVELOPMENT);
    const value = work(instance.libRaw);
    // LibRaw reports damaged sensor data only by printing.
    if (instance.complaints.length === 0) return value;
  } catch {
    // C++ exceptions arrive without a message.
  }
  throw new InputError(
    'it is damaged, cut short, or from a camera that LibRaw does not know; try it as DNG or TIFF',
  );
}

function sensorOf(facts: RawMetadata): Sensor | undefined {
  if (needsSrgb(facts)) return undefined;
  const { pre_mul: forDaylight, cam_mul: forShot, rgb_cam: toSrgb, dng_levels: levels } = facts.color_data!;
  const neutralBy = (multipliers: number[]) =>
    facts.colors === 3 && multipliers.slice(0, 3).every((each) => each > 0)
      ? triple((colour) => 1 / multipliers[colour]!)
      : undefined;
  const daylight = neutralBy(forDaylight) ?? triple(() => 1);
  const shot = neutralBy(forShot) ?? daylight;
  return {
    range: triple((colour) => shot[colour] / Math.min(...shot)),
    neutral: { daylight, shot },
    toSrgb: matrixOf((row, column) => (facts.colors === 3 ? toSrgb[row]![column]! : Number(row === column))),
    stops: Math.abs(levels.baseline_exposure) < MOST_STOPS ? levels.baseline_exposure : 0,
    iso: facts.iso_speed,
  };
}

/** What LibRaw knows of the exposure, for files that are not built like TIFF. */
function exposureTags(facts: RawMetadata): Directory {
  const fractions = [
    [TAG.exposureTime, facts.shutter],
    [TAG.fNumber, facts.aperture],
    [TAG.focalLength, facts.focal_len],
  ] as const;
  const exif: Directory = new Map(
    fractions.filter(([, value]) => value > 0).map(([tag, value]) => [tag, fraction(value)]),
  );
  if (facts.lens?.Lens) exif.set(EXIF_LENS_MODEL, text(facts.lens.Lens));
  if (facts.iso_speed > 0)
    exif.set(TAG.iso, integers(TYPE.short, Math.min(Math.round(facts.iso_speed), 0xffff)));
  const tags: Directory = new Map();
  return tags
    .set(TAG.make, text(facts.camera_make))
    .set(TAG.model, text(facts.camera_model))
    .set(TAG.exif, exif);
}

function ownTags(file: ByteSource, tags: readonly number[] = DESCRIPTIVE_TAGS): Directory {
  if (!/^(II|MM)$/.test(file.read(0, 2).toString())) return new Map();
  try {
    const reader = new TiffReader(file);
    return reader.withExif(reader.first, (tag) => tags.includes(tag));
  } catch {
    return new Map();
  }
}

const SIGNATURE = /^(II\*.{5}CR|IIR[OS]|MMOR|IIU|FUJIFILM|.{4}ftypcrx |.{6}HEAPCCDR|.MRM|.{8}IIII)/s;
/** These are Sony's, Nikon's, Kodak's and Pentax's own. */
const RAW_COMPRESSIONS = [32767, 34713, 65000, 65535];
const RAW_SIGNS: number[] = [TAG.dngVersion, TAG.photometric, TAG.compression, TAG.subDirectories];

/** Most cameras' RAW files are TIFF files, whose first image is only a preview. */
function holdsSensorData(file: ByteSource): boolean {
  const reader = new TiffReader(file);
  const read = (offset: number) => reader.directory(offset, (tag) => RAW_SIGNS.includes(tag));
  const first = read(reader.first);
  const nested = numbersOf(first, TAG.subDirectories).filter((offset) => offset < file.size);
  return [first, ...nested.slice(0, 8).map(read)].some(
    (directory) =>
      directory.has(TAG.dngVersion) ||
      RAW_COMPRESSIONS.includes(numberOf(directory, TAG.compression)) ||
      numberOf(directory, TAG.photometric) === PHOTOMETRIC.colourFilterArray ||
      numberOf(directory, TAG.photometric) === PHOTOMETRIC.linearRaw,
  );
}

export const raw: Format = {
  name: 'raw',
  title: 'camera RAW',
  extensions:
    '3fr arw cr2 cr3 crw dcr dng erf fff iiq kdc mef mos mrw nef nrw orf pef raf raw rw2 rwl sr2 srf srw'.split(
      ' ',
    ),
  cost: { copies: 4, isSlow: true, hasSlowHeader: true },
  copiedAs: 'tiff',
  isUndeveloped: true,
  matches: (start, file) =>
    SIGNATURE.test(start.toString('latin1')) || (tiff.matches(start, file) && holdsSensorData(file)),
  xmp: (file) => fieldOf(ownTags(file, [TAG.xmp]), TAG.xmp)?.bytes,

  header: (file) =>
    withLibRaw(file, (libRaw) => {
      const facts = libRaw.metadata(true);
      const { width, height, colors } = facts;
      return {
        width,
        height,
        orientation: 1,
        depth: 'uint16',
        channels: colors === 1 ? 1 : 3,
        storage: 'uncompressed',
        sensor: sensorOf(facts),
      };
    }),

  async metadata(file) {
    const facts = await withLibRaw(file, (libRaw) => libRaw.metadata(true));
    const icc = needsSrgb(facts) ? (await import('../colour/profile.js')).linearProfile() : undefined;
    return { icc, tags: new Map([...exposureTags(facts), ...ownTags(file)]) };
  },

  async decode(file, header) {
    const image = await withLibRaw(file, (libRaw) => {
      if (header.sensor) libRaw.open(file.read(0, file.size), inOwnColours(header.sensor));
      return libRaw.imageData()!;
    });
    const { width, height } = uprightSize(header);
    if (image.width !== width || image.data.length !== width * height * header.channels) {
      throw new InputError("this camera's sensor layout is not supported; develop it to TIFF");
    }
    return { width, height, channels: header.channels, samples: image.data as Uint16Array };
  },
};
