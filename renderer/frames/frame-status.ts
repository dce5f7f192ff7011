import type { FrameResult } from '../../messages/alignment.js';
import type { FrameState } from '../../messages/bridge-state.js';

export const FRAME_STATUSES: Record<FrameState['status'], string> = {
  waiting: 'Not loaded',
  loaded: 'Loaded',
  refused: 'Unreadable',
  missing: 'Missing',
  changed: 'Changed',
};

export const RESULT_STATUSES: Record<FrameResult['status'], [label: string, tone: string]> = {
  aligned: ['Aligned', 'good'],
  doubtful: ['Doubtful', 'warning'],
  failed: ['Failed', 'error'],
};

export function needsRelinking({ status }: FrameState): boolean {
  return status === 'missing' || status === 'changed';
}

export function describeFlag({ status, reason }: FrameResult): string {
  const [label] = RESULT_STATUSES[status];
  return reason ? `${label}. ${reason}` : label;
}
