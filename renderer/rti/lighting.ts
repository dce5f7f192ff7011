import type { Lighting } from '../../messages/relight.js';
import { useApp } from '../state/app.js';
import { useView } from '../state/view.js';
import { makesSurface } from './directions.js';

export const RENDERINGS: Record<Lighting['rendering'], [label: string, hint: string]> = {
  relit: ['Relit', 'Drag over the picture to move the lamp, and with Shift to pan.'],
  specular: ['Specular', 'As if polished, which brings out fine relief.'],
  normals: ['Normals', 'Which way the surface faces: red to the right, green up.'],
  albedo: ['Albedo', 'Its colour, without shading.'],
};

export const hasLamp = ({ rendering }: Lighting) => rendering === 'relit' || rendering === 'specular';

export function changeLighting(changes: Partial<Lighting>): void {
  useView.setState(({ lighting }) => ({ lighting: { ...lighting, ...changes } }));
}

/** Whether a drag over the picture moves the light. */
export function useMovesLight(): boolean {
  const isSurface = useApp(makesSurface);
  const isLit = useView(
    ({ mode, side, lighting }) => mode === 'merged' && side !== 'before' && hasLamp(lighting),
  );
  return isSurface && isLit;
}
