import type { Report } from '../../messages/events.js';

/** Gives the function that reports each warning the first time only, however many frames it is true of. */
export function warnOnce(report: Report): (text: string) => void {
  const warned = new Set<string>();
  return (text) => {
    if (!warned.has(text)) report({ type: 'log', level: 'warning', text });
    warned.add(text);
  };
}
