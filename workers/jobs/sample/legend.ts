// Each letter is one stroke through points x, y: x from -1 to 1, y from -1 (foot) to 1.
const STROKES: Record<string, string> = {
  S: '.6,.7 .3,.97 -.2,1 -.55,.75 -.55,.35 -.2,.08 .3,-.1 .6,-.38 .58,-.75 .2,-1 -.3,-.97 -.65,-.68',
  T: '-.75,.8 -.75,1 .75,1 .75,.8 .75,1 0,1 0,-1 -.3,-1 .3,-1',
  I: '-.35,1 .35,1 0,1 0,-1 -.35,-1 .35,-1',
  L: '-.7,1 -.2,1 -.45,1 -.45,-1 -.7,-1 .65,-1 .65,-.7',
  A: '-.8,-1 0,1 .8,-1 .54,-.35 -.54,-.35',
  C: '.7,.65 .35,.97 -.1,1 -.55,.7 -.75,.25 -.75,-.25 -.55,-.7 -.1,-1 .35,-.97 .7,-.65',
  K: '-.55,1 -.55,-1 -.55,-.15 .6,1 -.2,.2 .7,-1',
};

const LETTERS = Array.from('STILLSTACK', (letter) =>
  Float64Array.from(STROKES[letter]!.split(/[ ,]/), Number),
);
const LETTER_SPACING = 2.5;

/** Distance to the nearest stroke of the coin's legend, which is centred on the origin and two units tall. */
export function distanceToLegend(x: number, y: number): number {
  const position = x / LETTER_SPACING + LETTERS.length / 2;
  const points = position >= 0 && LETTERS[Math.floor(position)];
  if (!points) return Infinity;
  const inLetter = ((position % 1) - 0.5) * LETTER_SPACING;
  let nearest = Infinity;
  for (let at = 2; at < points.length; at += 2) {
    const fromX = inLetter - points[at - 2]!;
    const fromY = y - points[at - 1]!;
    const alongX = points[at]! - points[at - 2]!;
    const alongY = points[at + 1]! - points[at - 1]!;
    const share = Math.min(1, Math.max(0, (fromX * alongX + fromY * alongY) / (alongX ** 2 + alongY ** 2)));
    nearest = Math.min(nearest, (fromX - share * alongX) ** 2 + (fromY - share * alongY) ** 2);
  }
  return Math.sqrt(nearest);
}
