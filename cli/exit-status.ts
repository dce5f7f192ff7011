export const EXIT = { ok: 0, error: 1, input: 2, flagged: 3, stopped: 130 } as const;

/** The command line asks for something that cannot be. */
export class UsageError extends Error {
  override name = 'InputError';
}
