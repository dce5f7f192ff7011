import {
  applied,
  areNear,
  type ColourMatrix,
  diagonal,
  inverse,
  matrixOf,
  product,
  type Triple,
  triple,
} from './matrix.js';

/** The colours that red, green and blue stand for. */
export interface Gamut {
  name: string;
  /** To XYZ, with white adapted to D50 as in ICC profiles, so that all gamuts share it. */
  toXyz: ColourMatrix;
  /** The XYZ of its white before that adaptation. */
  white: Triple;
}

/** Makers round their primaries differently, by up to this much. */
export const SAME_PRIMARIES = 0.004;

export const xyzOf = (x: number, y: number): Triple => [x / y, 1, (1 - x - y) / y];

export const D50: Triple = [0.9642, 1, 0.8249];
export const D65 = xyzOf(0.3127, 0.329);

const BRADFORD_CONES: ColourMatrix = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];

/** Gives the matrix from XYZ under a white to XYZ under D50. */
export function adaptationFrom(white: Triple): ColourMatrix {
  const [from, to] = [applied(BRADFORD_CONES, white), applied(BRADFORD_CONES, D50)];
  return product(inverse(BRADFORD_CONES), diagonal(triple((cone) => to[cone] / from[cone])), BRADFORD_CONES);
}

/** `points` are the x and y of red, green and blue. */
function gamutOf(name: string, points: number[], white = D65): Gamut {
  const directions = matrixOf((axis, colour) => xyzOf(points[2 * colour]!, points[2 * colour + 1]!)[axis]);
  const strengths = diagonal(applied(inverse(directions), white));
  return { name, toXyz: product(adaptationFrom(white), directions, strengths), white };
}

/** The narrowest come first. */
export const GAMUTS = {
  srgb: gamutOf('sRGB', [0.64, 0.33, 0.3, 0.6, 0.15, 0.06]),
  p3: gamutOf('Display P3', [0.68, 0.32, 0.265, 0.69, 0.15, 0.06]),
  adobe: gamutOf('Adobe RGB', [0.64, 0.33, 0.21, 0.71, 0.15, 0.06]),
  bt2020: gamutOf('BT.2020', [0.708, 0.292, 0.17, 0.797, 0.131, 0.046]),
  proPhoto: gamutOf('ProPhoto RGB', [0.7347, 0.2653, 0.1596, 0.8404, 0.0366, 0.0001], D50),
  aces: gamutOf('ACES', [0.7347, 0.2653, 0, 1, 0.0001, -0.077], xyzOf(0.32168, 0.33767)),
};

export const areOneGamut = (a: Gamut, b: Gamut) => areNear(a.toXyz, b.toXyz, SAME_PRIMARIES);

/** Gives the matrix from one gamut's red, green and blue to another's. */
export const between = (from: Gamut, to: Gamut) => product(inverse(to.toXyz), from.toXyz);

/** To XYZ under the gamut's own white. */
export const unadapted = ({ toXyz, white }: Gamut) => product(inverse(adaptationFrom(white)), toXyz);

/** The x and y of red, green, blue and white. */
export function chromaticities(gamut: Gamut): number[] {
  const matrix = unadapted(gamut);
  const primaries = [0, 1, 2].map((colour) => triple((axis) => matrix[axis][colour]!));
  return [...primaries, gamut.white].flatMap(([x, y, z]) => [x / (x + y + z), y / (x + y + z)]);
}

/** The first of the gamuts that holds all the others' colours, or else the narrowest standard one that does. */
export function gamutHolding(gamuts: Gamut[]): Gamut {
  const holdsAll = (wide: Gamut) =>
    gamuts.every((each) => Math.min(...between(each, wide).flat()) > -SAME_PRIMARIES);
  return [...gamuts, ...Object.values(GAMUTS)].find(holdsAll) ?? GAMUTS.aces;
}
