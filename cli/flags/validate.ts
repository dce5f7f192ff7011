import type { ZodObject } from 'zod';
import { UsageError } from '../exit-status.js';

export const flagFor = (setting: string) =>
  `--${setting.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

/** The settings that were typed, checked against their schema. */
export function typedSettings<Settings extends object>(
  settings: Partial<Record<keyof Settings, unknown>>,
  schema: ZodObject,
): Partial<Settings> {
  const entries = Object.entries(settings).filter(([, value]) => value !== undefined);
  const typed = Object.fromEntries(entries) as Partial<Settings>;
  const issue = schema.safeParse(typed).error?.issues[0];
  if (!issue) return typed;
  throw new UsageError(`${flagFor(String(issue.path[0]))}: ${issue.message}.`);
}
