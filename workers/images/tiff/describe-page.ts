import { InputError } from '../errors.js';
import type { Header } from '../formats/format.js';
import { type Directory, numberOf, numbersOf, orientationOf } from './directory.js';
import { COMPRESSION, PHOTOMETRIC, SAMPLE_FORMAT, TAG } from './tags.js';

/** None, the three fax codes, LZW, JPEG, deflate under both its numbers, PackBits, WebP. */
const READABLE = [1, 2, 3, 4, 5, 7, 8, 32946, 32773, 50001];
const UNREADABLE: Record<number, string> = {
  6: 'old-style JPEG',
  34712: 'JPEG 2000',
  34925: 'LZMA',
  50000: 'Zstandard',
};

function isGrayPalette(directory: Directory): boolean {
  const map = numbersOf(directory, TAG.colourMap);
  return map.every((value, index) => value === map[index % (map.length / 3)]);
}

function channelsOf(directory: Directory): Pick<Header, 'channels' | 'cmyk'> {
  const photometric = numberOf(directory, TAG.photometric, PHOTOMETRIC.gray);
  let channels = numberOf(directory, TAG.samplesPerPixel, 1);
  if (photometric === PHOTOMETRIC.palette && !isGrayPalette(directory)) channels += 2;
  if (photometric > PHOTOMETRIC.ycbcr) {
    throw new InputError('its colours are not gray, RGB or CMYK; convert it to RGB');
  }
  const cmyk = photometric === PHOTOMETRIC.cmyk;
  if ((channels !== 4 && cmyk) || (channels !== 1 && channels !== 2 && channels !== 3 && channels !== 4)) {
    throw new InputError(`it has ${channels} channels; save it as gray, RGB or CMYK`);
  }
  return { channels, cmyk };
}

export function describePage(directory: Directory): Header {
  const compression = numberOf(directory, TAG.compression, COMPRESSION.none);
  if (!READABLE.includes(compression)) {
    const name = UNREADABLE[compression] ?? `number ${compression}`;
    throw new InputError(`its compression (${name}) is not supported; save it with LZW, ZIP or none`);
  }
  const bits = numberOf(directory, TAG.bitsPerSample, 1);
  const format = numberOf(directory, TAG.sampleFormat, SAMPLE_FORMAT.unsigned);
  const needsFloat = format === SAMPLE_FORMAT.signed || format === SAMPLE_FORMAT.float || bits > 16;
  return {
    width: numberOf(directory, TAG.width),
    height: numberOf(directory, TAG.height),
    orientation: orientationOf(directory),
    depth: needsFloat ? 'float32' : bits > 8 ? 'uint16' : 'uint8',
    ...channelsOf(directory),
    storage: compression === COMPRESSION.none ? 'uncompressed' : undefined,
    signed: format === SAMPLE_FORMAT.signed && bits === 16,
  };
}
