import type { Command } from 'commander';
import type { Session } from '../session.js';

export const COMMANDS: Record<string, () => Promise<{ define(command: Command, session: Session): void }>> = {
  align: () => import('./align.js'),
  batch: () => import('./batch.js'),
  merge: () => import('./merge.js'),
  lights: () => import('./lights.js'),
  apply: () => import('./apply.js'),
  sample: () => import('./sample.js'),
  run: () => import('./run.js'),
  instrument: () => import('./instrument.js'),
};
