// Tone curves: how much light a stored value from 0 to 1 stands for.

export type ToneCurve = (value: number) => number;

export const decodeSrgb: ToneCurve = (value) =>
  value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;

export const encodeSrgb = (light: number) =>
  light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;

/** The light of white paper in an HDR picture, in cd/m² (ITU-R BT.2408). The HDR curves give 1 for it. */
const PAPER_WHITE = 203;
/** The light that cameras and common HDR screens reach, in units of white paper. */
export const HDR_PEAK = 1000 / PAPER_WHITE;

/** The perceptual quantiser of ITU-R BT.2100. */
export const decodePq: ToneCurve = (value) => {
  const root = value ** (1 / 78.84375);
  const share = Math.max(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root);
  return (10_000 / PAPER_WHITE) * share ** (1 / 0.1593017578125);
};

const lightOfHlg: ToneCurve = (value) =>
  value <= 0.5 ? value ** 2 / 3 : (Math.exp((value - 0.55991073) / 0.17883277) + 0.28466892) / 12;

/** The hybrid log-gamma of ITU-R BT.2100, as the scene's light. White paper lies at three quarters. */
export const decodeHlg: ToneCurve = (value) => lightOfHlg(value) / lightOfHlg(0.75);

/** Bends light that reaches up to `peak` into a screen's range from 0 to 1, and leaves the dark tones as they are. */
export const withShoulder = (light: number, peak: number) =>
  Math.min(light / Math.sqrt(1 + (1 - peak ** -2) * light ** 2), 1);
