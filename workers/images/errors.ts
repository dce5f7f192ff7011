import type { FrameSource } from './types.js';

// Errors cross threads and processes, where only their name survives: tell them apart by `name`.

/** Something the user gave cannot be used. The message names it and the cause. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Earlier outputs are in the way, and may not be replaced. */
export class OutputsExistError extends InputError {
  override name = 'OutputsExistError';

  constructor(what: string) {
    super(`${what}. Write elsewhere, or choose to overwrite (--overwrite).`);
  }
}

/** A file could not be written. The message names it and the cause. */
export class OutputError extends Error {
  override name = 'OutputError';
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large for this disk',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'a file of that name is in the way',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go round in a circle',
  EBUSY: 'another program is using it',
  EIO: 'the disk reported an error',
};

/** The error that the operating system gave, in plain words, if that is what this is. */
export function systemCause(error: unknown): string | undefined {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  return syscall && code ? (SYSTEM_CAUSES[code] ?? message) : undefined;
}

/** The reason for refusing a valid file. */
export const unsupported = (what: string, remedy: string) =>
  new InputError(`${what} not supported; ${remedy}`);

/** How codecs say that they lack a feature. To libjpeg, any stray byte is an unsupported marker. */
const LACKS_FEATURE = /not (supported|implemented|configured)|unsupported (?!marker)/i;

/** Readers throw an InputError with a reason for what they refuse; whatever else they throw means damage. */
export function unreadable({ path, page }: FrameSource, cause: unknown): InputError {
  const { name, message } = cause as Error;
  const [detail] = message
    .replace(/^Warning treated as error.*\n/, '')
    .trim()
    .split('\n');
  const verdict = LACKS_FEATURE.test(detail!)
    ? 'this form of its format is not supported'
    : 'the file is damaged or cut short';
  const reason = systemCause(cause) ?? (name === 'InputError' ? message : `${verdict} (${detail})`);
  const where = page === undefined ? path : `${path}, page ${page + 1}`;
  return new InputError(`Cannot read ${where}: ${reason}`, { cause });
}
