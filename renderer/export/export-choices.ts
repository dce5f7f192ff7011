import type { ExportOptions } from '../../messages/bridge-commands.js';
import type { Choices } from '../controls/choice-field.js';

export const FORMATS: Choices<ExportOptions['format']> = {
  same: ['As the originals', 'Keeps names, bit depth, colour profile and EXIF.'],
  tiff: ['TIFF', 'Lossless, at any bit depth.'],
  png: ['PNG', 'Lossless, up to 16 bits.'],
  jpeg: ['JPEG', 'Small files of 8 bits, without transparency.'],
  webp: ['WebP', 'Small files of 8 bits.'],
};

export const BORDERS: Choices<ExportOptions['borders']> = {
  black: ['Full frame, black', 'Keeps the size; what a frame does not cover is black.'],
  transparent: ['Full frame, transparent', 'Keeps the size; what a frame does not cover is transparent.'],
  crop: ['Crop to the common area', 'Keeps only what every frame covers.'],
};

export const RESAMPLINGS: Choices<ExportOptions['resampling']> = {
  lanczos: ['Lanczos', 'The sharpest.'],
  bicubic: ['Bicubic', 'A little softer, with less ringing at hard edges.'],
};

export const TRANSFORMS: Choices<ExportOptions['transforms']> = {
  none: ['None', 'Each frame’s matrix can be saved beside the copies.'],
  json: ['JSON', 'To apply to another stack, or for scripts.'],
  csv: ['CSV', 'For spreadsheets. It cannot hold local motion.'],
  both: ['JSON and CSV', 'For scripts and for spreadsheets.'],
};
