export const add = (a, b) => a + b;

/** The area of one strip under 4 / (1 + x²). From 0 to 1, the strips add up to π. */
export const strip = (x, _index, width) => (4 * width) / (1 + x * x);
