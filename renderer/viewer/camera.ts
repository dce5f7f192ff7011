import { create } from 'zustand';
import type { Area } from '../../messages/align-settings.js';
import { useApp } from '../state/app.js';
import { referenceFrame } from '../state/stack.js';
import { useView, type Camera, type Size } from '../state/view.js';

const MAX_ZOOM = 64;
const FIT_MARGIN = 12;
const ZOOM_STEPS = [
  1 / 64,
  1 / 32,
  1 / 16,
  1 / 8,
  1 / 4,
  1 / 3,
  1 / 2,
  2 / 3,
  1,
  2,
  3,
  4,
  8,
  16,
  32,
  MAX_ZOOM,
];

export interface Position {
  x: number;
  y: number;
}

/** The viewer's size in screen pixels, of which a CSS pixel has `density`. */
export const useViewport = create(() => ({ width: 1, height: 1, density: 1 }));

/** Where the picture lies in the viewport: its corner is at `left`, `top`, in whole screen pixels. */
export interface Placement {
  left: number;
  top: number;
  zoom: number;
  density: number;
  picture: Size;
  viewport: Size;
}

function fitted(picture: Size, viewport: Size): Camera {
  const fit = (room: number, length: number) => Math.max(1, room - 2 * FIT_MARGIN) / length;
  const zoom = Math.min(fit(viewport.width, picture.width), fit(viewport.height, picture.height), MAX_ZOOM);
  return { x: picture.width / 2, y: picture.height / 2, zoom };
}

function place(picture: Size, camera: Camera | null, viewport: Size & { density: number }): Placement {
  const { x, y, zoom } = camera ?? fitted(picture, viewport);
  const left = Math.round(viewport.width / 2 - x * zoom);
  const top = Math.round(viewport.height / 2 - y * zoom);
  return { left, top, zoom, density: viewport.density, picture, viewport };
}

export function currentPlacement(): Placement | null {
  const picture = referenceFrame(useApp.getState(), useView.getState().currentId)?.info;
  return picture ? place(picture, useView.getState().camera, useViewport.getState()) : null;
}

export function usePlacement(): Placement | null {
  const currentId = useView((view) => view.currentId);
  const picture = useApp((app) => referenceFrame(app, currentId)?.info);
  const camera = useView((view) => view.camera);
  const viewport = useViewport();
  return picture ? place(picture, camera, viewport) : null;
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(highest, Math.max(lowest, value));
}

function moveCamera(move: (camera: Camera, placement: Placement) => Camera): void {
  const placement = currentPlacement();
  if (!placement) return;
  const { picture, viewport } = placement;
  const { x, y, zoom } = move(useView.getState().camera ?? fitted(picture, viewport), placement);
  // The middle of the viewport stays on the picture, which therefore cannot get lost.
  useView.setState({ camera: { x: clamp(x, 0, picture.width), y: clamp(y, 0, picture.height), zoom } });
}

/** Moves the picture by so many CSS pixels. */
export function panBy(across: number, down: number): void {
  moveCamera(({ x, y, zoom }, { density }) => ({
    x: x - (across * density) / zoom,
    y: y - (down * density) / zoom,
    zoom,
  }));
}

/** What lies under `pivot`, in CSS pixels of the viewport, stays there. The default is the middle. */
export function changeZoom(change: (zoom: number) => number, pivot?: Position): void {
  moveCamera((camera, { picture, viewport, density }) => {
    const zoom = clamp(change(camera.zoom), Math.min(1, fitted(picture, viewport).zoom / 2), MAX_ZOOM);
    const slide = (offset: number) => offset / camera.zoom - offset / zoom;
    if (!pivot) return { ...camera, zoom };
    return {
      x: camera.x + slide(pivot.x * density - viewport.width / 2),
      y: camera.y + slide(pivot.y * density - viewport.height / 2),
      zoom,
    };
  });
}

export const zoomIn = () => changeZoom((zoom) => ZOOM_STEPS.find((step) => step > zoom * 1.05) ?? MAX_ZOOM);
export const zoomOut = () => changeZoom((zoom) => ZOOM_STEPS.findLast((step) => step < zoom / 1.05) ?? 0);
export const zoomToActualSize = () => changeZoom(() => 1);
export const zoomToFit = () => useView.setState({ camera: null });

/** The pixels of a picture of `size` that are in view, whole or in part. */
export function visibleArea({ left, top, zoom, viewport }: Placement, size: Size): Area {
  return {
    left: clamp(Math.floor(-left / zoom), 0, size.width - 1),
    top: clamp(Math.floor(-top / zoom), 0, size.height - 1),
    right: clamp(Math.ceil((viewport.width - left) / zoom), 1, size.width),
    bottom: clamp(Math.ceil((viewport.height - top) / zoom), 1, size.height),
  };
}
