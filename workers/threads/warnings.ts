import { platform } from '#threads-platform';

const given = new Set<string>();

export function warn(message: string, cause?: unknown): void {
  const warning = new Error(message, cause === undefined ? {} : { cause });
  // Node prints `detail` under a warning, and not its cause.
  const detail = cause instanceof Error ? cause.stack : undefined;
  platform.warn(Object.assign(warning, { name: 'StillstackWarning', detail }));
}

/** A mistyped timeout or limit would otherwise just not apply. */
export function warnOfUnknown(options: object | undefined, known: readonly string[], call: string): void {
  for (const name in options) {
    if (known.includes(name)) continue;
    const message = `${call} has no option "${name}", and ignores it. It has: ${known.join(', ')}`;
    if (!given.has(message)) warn(message);
    given.add(message);
  }
}
