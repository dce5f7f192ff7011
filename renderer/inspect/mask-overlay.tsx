import { useEffect, useRef } from 'react';
import { useApp } from '../state/app.js';
import { usePlacement } from '../viewer/camera.js';
import { useAnswer } from './ask-at-rest.js';
import './inspect.css';

/** That of an ignored area. */
const TINT = '#e5484d';

/** Tints what the mask hides. Its file may be edited between one try and the next, so it is read again for each. */
export function MaskOverlay() {
  const canvas = useRef<HTMLCanvasElement>(null);
  const name = useApp((app) => app.maskName);
  const job = useApp((app) => app.job?.kind);
  const placement = usePlacement();
  const mask = useAnswer(name && placement ? { about: 'mask' } : null, 0, [name, job])?.answer;
  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!mask || !context) return;
    context.putImageData(new ImageData(mask.pixels, mask.width, mask.height), 0, 0);
    Object.assign(context, { globalCompositeOperation: 'source-in', fillStyle: TINT });
    context.fillRect(0, 0, mask.width, mask.height);
  }, [mask]);
  if (!mask || !placement) return null;
  const { left, top, zoom, density, picture } = placement;
  const box = {
    left: left / density,
    top: top / density,
    width: (picture.width * zoom) / density,
    height: (picture.height * zoom) / density,
  };
  return (
    <canvas
      ref={canvas}
      className="mask"
      data-testid="mask"
      aria-hidden
      width={mask.width}
      height={mask.height}
      style={box}
    />
  );
}
