import { bytesPerPixel, viewSamples } from '../samples.js';
import type { Format } from './format.js';
import { HeifImage } from './libheif.js';

const RGB = 1;
const INTERLEAVED = 10;
const OMIT_ALPHA = 2;
/** By depth, then without and with alpha. Deep samples are little-endian. */
const CHROMA = { uint8: [10, 11], uint16: [14, 15] };

const bitsOf = (heif: HeifImage) => heif.call('image_handle_get_luma_bits_per_pixel', heif.handle);

/** The image's blocks of metadata that have a four-letter type. */
function blocksOf(heif: HeifImage, name: string): Buffer[] {
  const type = heif.allocate(5);
  heif.bytes(type, 5).write(`${name}\0`);
  const count = heif.call('image_handle_get_number_of_metadata_blocks', heif.handle, type);
  const ids = heif.block(4 * count, (to) =>
    heif.call('image_handle_get_list_of_metadata_block_IDs', heif.handle, type, to, count),
  );
  return Array.from({ length: count }, (_, index) => {
    const id = ids.readUInt32LE(4 * index);
    const length = heif.call('image_handle_get_metadata_size', heif.handle, id);
    return heif.block(length, (to) => heif.attempt('image_handle_get_metadata', heif.handle, id, to));
  });
}

/** A file has an ICC profile, or an `nclx` box with the codes of its primaries and curve. */
async function profileOf(heif: HeifImage): Promise<Buffer | undefined> {
  const length = heif.call('image_handle_get_raw_color_profile_size', heif.handle);
  if (length)
    return heif.block(length, (to) => heif.attempt('image_handle_get_raw_color_profile', heif.handle, to));
  // Where there is no such box, libheif returns an error and leaves the pointer as it is.
  const nclx = heif.output((to) => {
    heif.bytes(to, 4).fill(0);
    heif.call('image_handle_get_nclx_color_profile', heif.allocate(12), heif.handle, to);
  });
  if (!nclx) return undefined;
  const codes = Buffer.from(heif.bytes(nclx, 12));
  return (await import('../colour/profile.js')).profileOfCodes(codes.readInt32LE(4), codes.readInt32LE(8));
}

/** libheif turns the image upright by the file's own properties, which take the place of EXIF's orientation. */
export const heic: Format = {
  name: 'heic',
  title: 'HEIC',
  extensions: ['heic', 'heif', 'hif'],
  cost: { copies: 1.5, isSlow: true, hasSlowHeader: true },
  copiedAs: 'tiff',
  matches: (start) => /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s.test(start.toString('latin1')),

  header(file) {
    const heif = new HeifImage(file);
    return {
      width: heif.call('image_handle_get_width', heif.handle),
      height: heif.call('image_handle_get_height', heif.handle),
      orientation: 1,
      depth: bitsOf(heif) > 8 ? 'uint16' : 'uint8',
      channels: heif.call('image_handle_has_alpha_channel', heif.handle) ? 4 : 3,
      storage: 'lossy-subsampled',
    };
  },

  async metadata(file) {
    const heif = new HeifImage(file);
    const [exif] = blocksOf(heif, 'Exif');
    const hasMore = heif.call('image_handle_get_number_of_auxiliary_images', heif.handle, OMIT_ALPHA) > 0;
    return {
      exif: exif?.subarray(4 + exif.readUInt32BE()),
      xmp: blocksOf(heif, 'mime').find((block) => block.includes('<rdf:RDF')),
      icc: await profileOf(heif),
      leftBehind: hasMore ? ['the gain and depth maps'] : [],
    };
  },

  async decode(file, header) {
    const { width, height, channels, depth } = header;
    const heif = new HeifImage(file);
    const chroma = CHROMA[depth === 'uint8' ? depth : 'uint16'][channels - 3]!;
    const image = heif.output((result) => heif.attempt('decode_image', heif.handle, result, RGB, chroma, 0));
    let plane = 0;
    const stride = heif.output(
      (result) => (plane = heif.call('image_get_plane_readonly', image, INTERLEAVED, result)),
    );
    const rowBytes = width * bytesPerPixel(header);
    const bytes = new Uint8Array(rowBytes * height);
    for (let y = 0; y < height; y++) bytes.set(heif.bytes(plane + y * stride, rowBytes), y * rowBytes);
    const samples = viewSamples(bytes, depth);
    if (depth === 'uint16') {
      // Other formats have no way to say that white is 1023.
      const gain = 65535 / (2 ** bitsOf(heif) - 1);
      for (let at = 0; at < samples.length; at++) samples[at] = samples[at]! * gain + 0.5;
    }
    return { width, height, channels, samples };
  },
};
