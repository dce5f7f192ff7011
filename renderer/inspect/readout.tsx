import type { MouseEvent } from 'react';
import { create } from 'zustand';
import type { Question } from '../../messages/inspect.js';
import { lookOf } from '../../messages/look.js';
import { useApp } from '../state/app.js';
import { usePreferences } from '../state/preferences.js';
import { useView } from '../state/view.js';
import { currentPlacement } from '../viewer/camera.js';
import { useAnswer } from './ask-at-rest.js';
import { formatValue, Histogram } from './histogram.js';
import './inspect.css';

/** Flipping through the frames is not to decode each. */
const REST_MS = 80;

interface Pointer {
  /** The pixel of the picture that it is on. */
  point?: [number, number];
  /** Across the viewport, from 0 to 1. */
  share: number;
}

const usePointer = create<Pointer>(() => ({ share: 0 }));

export function followPointer({ clientX, clientY, currentTarget, buttons }: MouseEvent): void {
  const placement = currentPlacement();
  if (!placement || buttons) return;
  const bounds = currentTarget.getBoundingClientRect();
  const pixel = (offset: number, start: number) =>
    Math.floor((offset * placement.density - start) / placement.zoom);
  const point: Pointer['point'] = [
    pixel(clientX - bounds.left, placement.left),
    pixel(clientY - bounds.top, placement.top),
  ];
  usePointer.setState({ point, share: (clientX - bounds.left) / bounds.width });
}

export const losePointer = () => usePointer.setState({ point: undefined });

function useQuestion(): Extract<Question, { about: 'values' }> | null {
  const { point, share } = usePointer();
  const { currentId: id, mode, side, split, playing, movingLook } = useView();
  const merge = useApp((app) => app.merge);
  const result = useApp((app) => (id ? app.alignment?.results[id] : undefined));
  const isIdle = useApp(({ job }) => job === null);
  const wantsHistogram = usePreferences((preferences) => preferences.histogramOpen);
  if (!id || !isIdle || playing || !(point || wantsHistogram) || (mode !== 'frame' && mode !== 'merged'))
    return null;
  const isAfter = side === 'after' || (side === 'split' && (!point || share >= split));
  const motion =
    result && (isAfter || mode === 'merged') ? { matrix: result.matrix, field: result.field } : undefined;
  const merged = mode === 'merged' && isAfter;
  const look = merged ? lookOf({ ...merge, ...movingLook }) : undefined;
  return { about: 'values', id, merged, look, point, motion };
}

/** The file's own values under the pointer, and their histogram. */
export function Readout() {
  const question = useQuestion();
  const wantsHistogram = usePreferences((preferences) => preferences.histogramOpen);
  const revision = useApp((app) => app.merged?.revision);
  const latest = useAnswer(question, REST_MS, revision);
  const values =
    latest?.asked.id === question?.id && latest?.asked.merged === question?.merged ? latest?.answer : null;
  const pixel = question?.point && values?.pixel;
  if (!values || !(pixel || wantsHistogram)) return null;
  return (
    <div className="caption readout">
      {wantsHistogram && <Histogram {...values} />}
      {pixel && (
        <p className="row numeric" data-testid="pixel-value">
          <span className="grow">
            {pixel.x}, {pixel.y}
          </span>
          <strong>{pixel.samples.map(formatValue).join('  ')}</strong>
        </p>
      )}
      {pixel?.light && (
        <p className="row numeric" data-testid="pixel-light">
          <span className="grow">Light</span>
          {pixel.light.map(formatValue).join('  ')}
        </p>
      )}
    </div>
  );
}
