import { useEffect, useRef } from 'react';
import type { Size } from '../state/view.js';
import { overviewGrid } from '../viewer/grids.js';
import { fetchPicture, UNMOVED } from '../viewer/picture.js';
import { liftShadows } from './lift-shadows.js';

const ROOM = { width: 128, height: 96 };

/** Four at a time, so that the viewer's pictures get their turn and rows scrolled past are never drawn. */
const lanes = Array.from({ length: 4 }, () => Promise.resolve());

/** Drawn again when `loading` ends: how bright a frame of more than 8 bits looks depends on the others. */
export function Thumbnail({ frameId, width, height, loading }: Size & { frameId: string; loading: boolean }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    let wanted = true;
    const draw = async () => {
      const grid = overviewGrid({ width, height }, ROOM);
      const tone = { stops: 0, even: false };
      const picture = await fetchPicture(
        { blend: 'mean', frameIds: [frameId], matrices: [UNMOVED], grid, tone },
        () => wanted,
      );
      if (!picture || !canvas.current) return;
      Object.assign(canvas.current, { width: grid.width, height: grid.height });
      const context = canvas.current.getContext('2d', { willReadFrequently: true })!;
      context.drawImage(picture.bitmap, 0, 0);
      context.putImageData(liftShadows(context.getImageData(0, 0, grid.width, grid.height)), 0, 0);
      picture.bitmap.close();
    };
    lanes.push(lanes.shift()!.then(draw, draw));
    return () => {
      wanted = false;
    };
  }, [frameId, width, height, loading]);
  return <canvas ref={canvas} width={1} height={1} aria-hidden />;
}
