import type { ByteSource } from './byte-source.js';
import { InputError } from './errors.js';
import type { Format } from './formats/format.js';
import { FORMATS } from './formats/list.js';

const OTHER_FORMATS: [string, RegExp][] = [
  ['GIF', /^GIF8/],
  ['BMP', /^BM/],
  ['AVIF', /^.{4}ftypavi/s],
  ['a video', /^(.{4}ftyp|RIFF.{4}AVI)/s],
  ['JPEG 2000', /^.{4}jP {2}/s],
  ['JPEG XL', /^(.{4}JXL |\xff\n)/s],
  ['OpenEXR', /^v\/1/],
  ['a Photoshop document', /^8BPS/],
  ['PDF', /^%PDF/],
  ['FITS', /^SIMPLE {2}=/],
];

/** The format by the file's content. Throws the reason if it is none that can be read. */
export function sniffFormat(file: ByteSource): Format {
  if (file.size === 0) throw new InputError('the file is empty');
  const start = file.read(0, Math.min(file.size, 16));
  const format = FORMATS.find((each) => each.matches(start, file));
  if (format) return format;
  const titles = FORMATS.map(({ title }) => title);
  const other = OTHER_FORMATS.find(([, pattern]) => pattern.test(start.toString('latin1')))?.[0];
  throw new InputError(
    other
      ? `it is ${other}, which is not supported; convert it to TIFF, PNG or JPEG`
      : `it is not a ${titles.slice(0, -1).join(', ')} or ${titles.at(-1)} image`,
  );
}
