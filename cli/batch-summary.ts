import type { BatchRow } from '../stack/batch/batch.js';
import { csvLine } from '../stack/transforms/csv.js';
import { plainLines } from './plain-text.js';

const COLUMNS = ['stack', 'status', 'frames', 'flagged', 'seconds', 'output', 'error'] as const;

export function formatSummary(rows: BatchRow[], format: 'csv' | 'json'): string {
  const stacks = rows.map((row) => ({
    stack: row.stack,
    status: row.status,
    frames: row.frames ?? null,
    flagged: row.flagged ?? null,
    seconds: row.seconds ?? null,
    output: row.directory ?? null,
    error: row.failure?.message ?? null,
  }));
  if (format === 'json') return plainLines(JSON.stringify({ version: 1, stacks }, undefined, 2));
  const lines = [[...COLUMNS], ...stacks.map((stack) => COLUMNS.map((column) => stack[column] ?? ''))];
  return plainLines(lines.map((cells) => csvLine(cells)).join('\n'));
}
