import { useEffect, useState, type RefObject } from 'react';

const SPARE_ROWS = 6;

interface Rows {
  count: number;
  height: number;
  /** Is kept in view. */
  current: number;
  /** Height of a heading that sticks above the rows. */
  heading?: number;
}

/** The rows of a scrolling list that are worth rendering: stacks can hold thousands of frames. */
export function useVisibleRows(
  scroller: RefObject<HTMLElement | null>,
  { count, height, current, heading = 0 }: Rows,
) {
  const [firstRow, setFirstRow] = useState(0);

  useEffect(() => {
    const element = scroller.current!;
    const follow = () => setFirstRow(Math.floor(element.scrollTop / height));
    element.addEventListener('scroll', follow);
    return () => element.removeEventListener('scroll', follow);
  }, [scroller, height]);

  useEffect(() => {
    const element = scroller.current!;
    if (current < 0) return;
    const lowest = heading + (current + 1) * height - element.clientHeight;
    element.scrollTo({ top: Math.min(current * height, Math.max(lowest, element.scrollTop)) });
  }, [scroller, current, height, heading]);

  const start = Math.max(0, Math.min(firstRow, count) - SPARE_ROWS);
  const end = Math.min(count, firstRow + Math.ceil(screen.height / height) + SPARE_ROWS);
  return { start, end, above: start * height, below: (count - end) * height };
}
