// The sample's subject: a bronze medal with an ammonite, on slate. The medal is the unit disc.
import { distanceToLegend } from './legend.js';
import { clouds, mix, ramp } from './noise.js';

interface SurfacePoint {
  height: number;
  red: number;
  green: number;
  blue: number;
  gloss: number;
}

const TURN = 2 * Math.PI;
const fraction = (value: number) => value - Math.floor(value);

/** A rounded mound: 1 where the squared distance is 0, and 0 from 1 on. */
function mound(squaredDistance: number): number {
  return squaredDistance < 1 ? (1 - squaredDistance) * (1 + 0.6 * squaredDistance) : 0;
}

function ammonite(x: number, y: number): number {
  const radius = Math.sqrt(x * x + y * y) + 1e-6;
  const angle = fraction(Math.atan2(y, x) / TURN - 0.13);
  // Whorls are counted back from the mouth, and each is 1.85 times as wide as the next.
  const depth = Math.log(0.62 / radius) / Math.log(1.85) - angle;
  if (depth < 0) return 0;
  const across = 2 * fraction(depth) - 1;
  const along = Math.floor(depth) + angle;
  const ribs = Math.cos(TURN * (along * (38 - 2.6 * along) + 0.55 * across * across - 0.3 * across));
  const mouth = ramp(0, 0.008, along);
  return mound(across * across) * mouth * (0.012 + 0.15 * radius + 0.014 * radius * ribs);
}

function wreath(along: number, outward: number): number {
  if (along < 0.04 || along > 1.12) return 0;
  const aside = Math.abs(outward) - 0.036;
  const ahead = (fraction((along - 0.04 - 0.9 * aside) / 0.12) - 0.5) * 0.12;
  const leaf = mound((ahead / 0.042) ** 2 + (aside / 0.036) ** 2) * ramp(1.12, 1.09, along);
  return Math.max(0.016 * leaf, 0.008 * mound((outward / 0.009) ** 2));
}

/** How far the design stands above the medal's field. */
function design(x: number, y: number, radius: number): number {
  if (radius < 0.65) return ammonite(x - 0.02, y + 0.075);
  if (radius < 0.68) return 0.008 * mound(((radius - 0.665) / 0.012) ** 2);
  const fromTop = Math.atan2(x, -y);
  if (radius < 0.86) {
    const outward = radius - 0.77;
    if (Math.abs(fromTop) > 1.5) return wreath((Math.PI - Math.abs(fromTop)) * 0.77, outward);
    return 0.013 * mound((distanceToLegend(fromTop * 9.2, outward / 0.056) / 0.27) ** 2);
  }
  const toBead = (fraction((fromTop / TURN) * 110) - 0.5) * 0.05;
  const beads = 0.014 * mound((toBead ** 2 + (radius - 0.885) ** 2) / 0.021 ** 2);
  return beads + 0.028 * ramp(0.91, 0.945, radius);
}

/** Fills `point` with the surface at (x, y). Colours are linear reflectances. */
export function describeSurface(x: number, y: number, seed: number, point: SurfacePoint): void {
  const stain = clouds(x * 3.5, y * 3.5, 5, seed);
  const pitting = clouds(x * 45, y * 45, 2, seed + 10);
  const flecks = clouds(x * 36, y * 36, 3, seed + 20);
  const radius = Math.sqrt(x * x + y * y);
  const metal = ramp(1.005, 0.98, radius + 0.012 * stain);

  // Colour that followed the height would look like a shift towards the lamp, so each has its own noise.
  const slate = 1 + 0.75 * flecks;
  point.height = 0.016 * stain + 0.007 * ramp(0.02, 0.1, stain) + 0.0012 * pitting;
  point.red = 0.062 * slate;
  point.green = 0.074 * slate;
  point.blue = 0.094 * slate;
  point.gloss = 0.04;
  if (metal === 0) return;

  const relief = design(x, y, radius);
  // Verdigris gathers in the field.
  const verdigris = ramp(-0.2, 0.45, stain + 0.4 * flecks + 0.12) * ramp(0.01, 0, relief);
  const polish = (0.62 + 0.3 * stain) * (1 + 0.45 * flecks);
  const height = 0.07 + relief + (0.0006 + 0.0016 * verdigris) * pitting;
  point.height = mix(point.height, height, metal);
  point.red = mix(point.red, mix(0.56 * polish, 0.05, verdigris), metal);
  point.green = mix(point.green, mix(0.29 * polish, 0.14, verdigris), metal);
  point.blue = mix(point.blue, mix(0.095 * polish, 0.11, verdigris), metal);
  point.gloss = mix(point.gloss, 0.9 * polish * (1 - verdigris), metal);
}
