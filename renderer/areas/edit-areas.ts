import type { Area } from '../../messages/align-settings.js';
import { changeSettings, useApp } from '../state/app.js';
import { useView, type Size, type View } from '../state/view.js';
import { clamp, type Position } from '../viewer/camera.js';

/** The working area, or the index of an ignored area; one past the last is a new one. */
export type AreaSlot = 'working-area' | number;

/** The part of an area that is held: sides by their compass letters, or all of it. */
export type Grip = 'n' | 'ne' | 'e' | 'se' | 's' | 'sw' | 'w' | 'nw' | 'all';

export function toggleTool(tool: View['tool']): void {
  useView.setState((view) => ({
    tool: view.tool === tool ? 'pan' : tool,
    // Areas guide the alignment, and are not drawn over the merged picture.
    mode: view.mode === 'merged' && tool !== 'pan' ? 'frame' : view.mode,
  }));
}

/** Without an area, empties the slot. */
export function setArea(slot: AreaSlot, area?: Area): void {
  if (slot === 'working-area') return changeSettings({ crop: area });
  changeSettings({ ignore: useApp.getState().settings.ignore.toSpliced(slot, 1, ...(area ? [area] : [])) });
}

/** The area after its grip has moved by `offset`, in whole pixels inside the picture. */
export function dragArea(area: Area, grip: Grip, offset: Position, { width, height }: Size): Area {
  const along = (
    start: number,
    end: number,
    distance: number,
    limit: number,
    [low, high]: string,
  ): [number, number] => {
    if (grip === 'all') {
      const shift = clamp(Math.round(distance), -start, limit - end);
      return [start + shift, end + shift];
    }
    const side = (position: number, letter = '') =>
      clamp(Math.round(position + (grip.includes(letter) ? distance : 0)), 0, limit);
    const sides = [side(start, low), side(end, high)];
    return [Math.min(...sides), Math.max(...sides)];
  };
  const [left, right] = along(area.left, area.right, offset.x, width, 'we');
  const [top, bottom] = along(area.top, area.bottom, offset.y, height, 'ns');
  return { left, top, right, bottom };
}
