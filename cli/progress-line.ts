import { plainText } from './plain-text.js';

const BAR_COLUMNS = 24;
const SECONDS_BEFORE_GUESSING = 2;

function timeLeft(done: number, seconds: number): string {
  if (seconds < SECONDS_BEFORE_GUESSING || done < 0.02) return '';
  const left = Math.ceil((seconds * (1 - done)) / done);
  return left < 100 ? `, ${left} s left` : `, ${Math.round(left / 60)} min left`;
}

/** A bar that fits in `columns`, because a line that wraps cannot be redrawn. */
export function progressLine(stage: string, done: number, seconds: number, columns: number): string {
  const share = Math.min(1, Math.max(0, done));
  const bar = '█'.repeat(Math.round(share * BAR_COLUMNS)).padEnd(BAR_COLUMNS, '░');
  const percent = `${Math.floor(share * 100)}%`.padStart(4);
  let line = '';
  let used = 0;
  for (const character of `${bar} ${percent}  ${plainText(stage)}${timeLeft(share, seconds)}`) {
    used += character >= '\u1100' && !bar.includes(character) ? 2 : 1;
    if (used >= columns) break;
    line += character;
  }
  return line;
}
