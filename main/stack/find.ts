import type { FoundFrames, Jobs } from '../../messages/engine.js';
import type { Notice } from '../../messages/bridge-state.js';
import type { Run } from '../../stack/run.js';
import { showNotice } from '../state/journal.js';

export type Remark = Omit<Notice, 'id'>;

/** Finds frames, and keeps what the search decided for the user. The log has those remarks already. */
export async function findFrames(
  run: Run,
  request: Jobs['find']['request'],
): Promise<FoundFrames & { remarks: Remark[] }> {
  const remarks: Remark[] = [];
  const found = await run.job('find', request, 0, (event) => {
    if (event.type !== 'log') return;
    if (event.level === 'warning') remarks.push({ level: 'warning', text: event.text });
    else if (event.prominent) remarks.push({ level: 'info', text: event.text });
  });
  return { ...found, remarks };
}

export function showRemarks(remarks: Remark[]): void {
  for (const { level, text } of remarks) showNotice(level, text);
}
