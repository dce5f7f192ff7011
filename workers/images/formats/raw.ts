import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { LibRawSettings, Metadata as RawMetadata, RawImageData } from 'libraw-wasm';
import type { ByteSource } from '../byte-source.js';
import { InputError } from '../errors.js';
import { makeRoom } from '../make-room.js';
import { type Directory, fraction, integers, text } from '../tiff/directory.js';
import { DESCRIPTIVE_TAGS, TAG, TYPE } from '../tiff/tags.js';
import { TiffReader } from '../tiff/tiff-reader.js';
import { type Format, uprightSize } from './format.js';
import { linearProfile } from '../colour/profile.js';

/** The package's own entry needs a browser's Worker; this is the synchronous class behind it. */
interface LibRaw {
  open(bytes: Uint8Array, settings: LibRawSettings): void;
  metadata(full: boolean): RawMetadata;
  imageData(): RawImageData | undefined;
}

/** Nothing here depends on a frame's content or its white balance, so all frames are developed alike. */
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
  if (facts.iso_speed > 0)
    exif.set(TAG.iso, integers(TYPE.short, Math.min(Math.round(facts.iso_speed), 0xffff)));
  const tags: Directory = new Map();
  return tags
    .set(TAG.make, text(facts.camera_make))
    .set(TAG.model, text(facts.camera_model))
    .set(TAG.exif, exif);
}

function ownTags(file: ByteSource): Directory {
  if (!/^(II|MM)$/.test(file.read(0, 2).toString())) return new Map();
  try {
    const reader = new TiffReader(file);
    return reader.withExif(reader.first, (tag) => DESCRIPTIVE_TAGS.some((wanted) => wanted === tag));
  } catch {
    return new Map();
  }
}

export const raw: Format = {
  header: (file) =>
    withLibRaw(file, (libRaw) => {
      const { width, height, colors } = libRaw.metadata(true);
      return {
        width,
        height,
        orientation: 1,
        depth: 'uint16',
        channels: colors === 1 ? 1 : 3,
        storage: 'uncompressed',
      };
    }),

  metadata: (file) =>
    withLibRaw(file, (libRaw) => {
      const facts = libRaw.metadata(true);
      const icc = facts.colors === 1 ? undefined : linearProfile();
      return { icc, tags: new Map([...exposureTags(facts), ...ownTags(file)]) };
    }),

  async decode(file, header) {
    const image = await withLibRaw(file, (libRaw) => libRaw.imageData()!);
    const { width, height } = uprightSize(header);
    if (image.width !== width || image.data.length !== width * height * header.channels) {
      throw new InputError("this camera's sensor layout is not supported; develop it to TIFF");
    }
    return { width, height, channels: header.channels, samples: image.data as Uint16Array };
  },
};
