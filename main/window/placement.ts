import type { Rectangle } from 'electron';

export const MIN_SIZE = { width: 1024, height: 700 };
const FIRST_SIZE = { width: 1360, height: 880 };

const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** Where the window was, moved and shrunk to fit the screen as it is now; at first, in the middle. */
export function placeWindow(saved: Rectangle | undefined, screen: Rectangle): Rectangle {
  const width = clamp((saved ?? FIRST_SIZE).width, MIN_SIZE.width, screen.width);
  const height = clamp((saved ?? FIRST_SIZE).height, MIN_SIZE.height, screen.height);
  const along = (wanted: number | undefined, start: number, room: number) =>
    clamp(wanted ?? start + Math.round(room / 2), start, start + room);
  return {
    x: along(saved?.x, screen.x, screen.width - width),
    y: along(saved?.y, screen.y, screen.height - height),
    width,
    height,
  };
}
