// Other people's RAW developers. Each gives a raster of linear sRGB from 0 to 1, with the white balance of the shot.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import sharp from 'sharp';
import { temporaryFolder } from './folders.js';

const fromSrgb = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);

/** The program works in a folder of its own, so that it neither reads nor leaves any settings. */
async function develop(program, argumentsFor, toLinear) {
  const folder = temporaryFolder();
  const out = join(folder, 'developed.tif');
  const env = { ...process.env, XDG_CONFIG_HOME: folder, XDG_CACHE_HOME: folder };
  execFileSync(program, argumentsFor(out), { stdio: 'pipe', env });
  const { data, info } = await sharp(out, { ignoreIcc: true })
    .toColourspace('rgb16')
    .raw({ depth: 'ushort' })
    .toBuffer({ resolveWithObject: true });
  const stored = new Uint16Array(data.buffer, data.byteOffset, data.length / 2);
  const samples = Float32Array.from(stored, (value) => toLinear(value / 65535));
  return { width: info.width, height: info.height, channels: info.channels, samples };
}

/** Debian 12's dcraw_emu opens no floats. */
export const developWithLibRaw = (path) =>
  develop('dcraw_emu', (out) => ['-w', '-4', '-c', '0', '-T', '-Z', out, path], Number);

/** RawTherapee 5.9 garbles demosaiced floats, refuses files under about 100 kB, and trims a mosaic by 4 pixels. */
export const developWithRawTherapee = (path) =>
  develop('rawtherapee-cli', (out) => ['-q', '-o', out, '-t', '-b16', '-c', path], fromSrgb);

const DARKTABLE_SETTINGS = [
  'plugins/darkroom/workflow=none',
  'plugins/imageio/format/tiff/bpp=16',
  'write_sidecar_files=never',
].flatMap((setting) => ['--conf', setting]);

/** darktable opens floats, but ignores BaselineExposure. */
export const developWithDarktable = (path) =>
  develop('darktable-cli', (out) => [path, out, '--core', ...DARKTABLE_SETTINGS], fromSrgb);
