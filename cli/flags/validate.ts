import type { ZodObject } from 'zod';
import { UsageError } from '../exit-status.js';

/**
 * The settings that were typed, checked against their schema. The schema is loaded only if there are any,
 * since loading zod is a large part of a short run.
 */
export async function typedSettings<Settings extends object>(
  settings: Partial<Record<keyof Settings, unknown>>,
  loadSchema: () => Promise<ZodObject>,
): Promise<Partial<Settings>> {
  const entries = Object.entries(settings).filter(([, value]) => value !== undefined);
  const typed = Object.fromEntries(entries) as Partial<Settings>;
  const issue = entries.length > 0 && (await loadSchema()).safeParse(typed).error?.issues[0];
  if (!issue) return typed;
  const flag = String(issue.path[0]).replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  throw new UsageError(`--${flag}: ${issue.message}.`);
}
