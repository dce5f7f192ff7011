import type { Values } from '../../../../messages/inspect.js';
import type { Bands } from '../../../images/bands.js';

const BINS = 128;
const MOST_SAMPLES = 250_000;

/** Counts the values of the first `colours` channels. Bytes span all their values, and other samples as far as they are used. */
export function histogramOf({ samples, channels }: Bands, colours: number): Omit<Values, 'pixel'> {
  const stride = channels * (Math.ceil(samples.length / channels / MOST_SAMPLES) | 1);
  const eachValue = (use: (value: number, colour: number) => void) => {
    for (let at = 0; at < samples.length; at += stride) {
      for (let colour = 0; colour < colours; colour++)
        if (Number.isFinite(samples[at + colour])) use(samples[at + colour]!, colour);
    }
  };
  let [least, most] = [0, 0];
  eachValue((value) => ([least, most] = [Math.min(least, value), Math.max(most, value)]));
  const isWhole = samples.BYTES_PER_ELEMENT <= 2;
  if (isWhole) most = Math.max(255, 2 ** Math.ceil(Math.log2(most + 1)) - 1);
  const scale = BINS / (most - least + Number(isWhole) || 1);
  const histogram = Array.from({ length: colours }, () => Array<number>(BINS).fill(0));
  eachValue(
    (value, colour) => histogram[colour]![Math.min(Math.floor((value - least) * scale), BINS - 1)]!++,
  );
  return { histogram, range: [least, most] };
}
