import type { Heap, Pointer } from '../../kernels/align.js';
import type { Arena } from '../../kernels/arena.js';
import { areaOf, type Rectangle } from '../../pixels/geometry/rectangle.js';
import { withScratch, type Workspace } from '../workspace.js';
import { writeBend, type Bend } from './bend.js';
import { fitField, type Freedom } from './fit-field.js';
import { FOLDS, meanOf, misfit, Reading, totalWeight, type Readings } from './readings.js';
import type { Field } from '../../pixels/geometry/sample-field.js';

/** Smooths over about four tenths of the knots' spacing, so that it, and not the knots, limits the detail. */
const STIFFNESS = 0.025;
/** Bounds the time of a fit and the size of a saved field. */
const MOST_SPANS = 1200;
/** So many steps of freedom remain once the knots are as close as they may be. */
const SLACKER_STEPS = 2;
/** A freer field must lower the held-out misfit by this share. */
const WORTH_A_STEP = 0.03;
/** And by this share of what light could feign, since moving shade also shifts neighbouring tiles alike. */
const FEIGNED_PER_STEP = 0.02;
/** Any field must lower it by this share. */
const WORTH_A_FIELD = 0.1;
/** With this many readings held out, further folds would not change the choice. */
const ENOUGH_HELD_OUT = 400;

/** What one frame's field is chosen from. */
export interface Fit {
  workspace: Workspace;
  bounds: Rectangle;
  /** How far apart the readings are, in pixels. */
  pitch: number;
  /** Whether the field gets a generous freedom, the one that held-out readings ask for, or the one that it has. */
  freedom: 'generous' | 'chosen' | 'kept';
  readings: Readings;
  bend: Bend;
  /** Where the new bend goes. */
  result: Pointer;
}

/** From nearly affine to as free as the readings can support. Each step resolves detail √2 times as fine. */
function freedoms({ bounds, pitch }: Fit): Freedom[] {
  const closest = Math.max(pitch, Math.sqrt(areaOf(bounds) / MOST_SPANS));
  const steps: Freedom[] = [];
  let spacing = Math.max(bounds.width, bounds.height);
  for (; spacing > closest; spacing /= Math.SQRT2)
    steps.push({ spacing: Math.ceil(spacing), stiffness: STIFFNESS });
  for (let step = 0; step <= SLACKER_STEPS; step++) {
    steps.push({
      spacing: Math.ceil(closest),
      stiffness: (STIFFNESS * (spacing / closest) ** 4) / 4 ** step,
    });
  }
  return steps;
}

/** Free enough to follow what a level can see, with a few readings to each knot and short of the slackest. */
function generousStep(steps: Freedom[], pitch: number): number {
  return Math.max(
    steps.slice(0, -1).findLastIndex(({ spacing }) => spacing > Math.SQRT2 * pitch),
    0,
  );
}

/** Walks from the frame's present freedom to the one that best foretells readings which it was not fitted to. */
function crossValidate(heap: Heap, scratch: Arena, fit: Fit): Bend {
  const { readings, bend, bounds } = fit;
  const steps = freedoms(fit);
  const folds = Math.min(Math.ceil((FOLDS * ENOUGH_HELD_OUT) / readings.count), FOLDS);
  const meanLoss = (fieldWithout: (fold: number) => Field | undefined) => {
    const parts = Array.from({ length: folds }, (_, fold) =>
      misfit(heap, readings, fold, fieldWithout(fold)),
    );
    return (
      parts.reduce((sum, { loss }) => sum + loss, 0) / parts.reduce((sum, { weights }) => sum + weights, 0)
    );
  };
  const losses: number[] = [];
  const lossAt = (step: number) =>
    (losses[step] ??= meanLoss((fold) => fitField(heap, scratch, readings, bounds, steps[step]!, fold)));
  const feigned = meanOf(heap, readings, Reading.Feigned);
  const isWorth = (freer: number, step: number) =>
    freer < steps.length &&
    lossAt(step) - lossAt(freer) >
      (freer - step) * (WORTH_A_STEP * lossAt(freer) + FEIGNED_PER_STEP * feigned);

  let { step } = bend;
  while (isWorth(step + 1, step)) step++;
  if (step === bend.step) while (step > 0 && !isWorth(step, step - 1)) step--;

  const without = meanLoss(() => undefined);
  if (!(lossAt(step) < (1 - WORTH_A_FIELD) * without)) return { step, miss: Math.sqrt(without) };
  const field = fitField(heap, scratch, readings, bounds, steps[step]!);
  return { field, step, miss: Math.sqrt(lossAt(step)) };
}

/** Fits one frame's field to its readings. Frames write to places of their own. */
export function chooseField(fit: Fit): void {
  const { readings, bend, bounds } = fit;
  withScratch(fit.workspace, (heap, scratch) => {
    const choose = (): Bend => {
      if (totalWeight(heap, readings) === 0) return bend;
      if (fit.freedom === 'chosen') return crossValidate(heap, scratch, fit);
      if (fit.freedom === 'kept' && !bend.field) return bend;
      const steps = freedoms(fit);
      const step = fit.freedom === 'kept' ? bend.step : generousStep(steps, fit.pitch);
      return { ...bend, step, field: fitField(heap, scratch, readings, bounds, steps[step]!) };
    };
    writeBend(heap, fit.result, choose());
  });
}
