// Errors cross threads and processes, where only their name survives: tell them apart by `name`.

/** Something the user gave cannot be used. The message names it and the cause. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A file could not be written. The message names it and the cause. */
export class OutputError extends Error {
  override name = 'OutputError';
}
