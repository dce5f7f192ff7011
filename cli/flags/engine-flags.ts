import type { Command } from 'commander';
import type { EngineOptions } from '../../messages/engine.js';
import { LEAST_MEMORY_BYTES, MOST_THREADS } from '../../messages/engine-limits.js';
import { bytesFor, countFor } from './values.js';

export interface EngineFlags {
  threads?: number;
  memory?: number;
}

export function addEngineFlags(command: Command): Command {
  return command
    .optionsGroup('Running:')
    .option(
      '--threads <n>',
      'how many threads work (default: one per core)',
      countFor('--threads', MOST_THREADS),
    )
    .option('--memory <size>', 'memory budget, such as 800M or 2G', bytesFor('--memory', LEAST_MEMORY_BYTES))
    .option('-v, --verbose', 'say more on stderr; repeat for yet more', (_, count: number = 0) => count + 1);
}

export function engineOptionsFrom({ threads, memory }: EngineFlags): EngineOptions {
  return { threads, memoryBytes: memory };
}
