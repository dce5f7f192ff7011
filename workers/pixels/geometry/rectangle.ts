export interface Size {
  width: number;
  height: number;
}

export interface Rectangle extends Size {
  left: number;
  top: number;
}

/** Has no area where the two do not meet. */
export function intersect(a: Rectangle, b: Rectangle): Rectangle {
  const left = Math.max(a.left, b.left);
  const top = Math.max(a.top, b.top);
  return {
    left,
    top,
    width: Math.max(Math.min(a.left + a.width, b.left + b.width) - left, 0),
    height: Math.max(Math.min(a.top + a.height, b.top + b.height) - top, 0),
  };
}

export function whole({ width, height }: Size): Rectangle {
  return { left: 0, top: 0, width, height };
}

export function grow({ left, top, width, height }: Rectangle, margin: number): Rectangle {
  return { left: left - margin, top: top - margin, width: width + 2 * margin, height: height + 2 * margin };
}

export function isSameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

export function areaOf({ width, height }: Size): number {
  return width * height;
}

/** The middle of a rectangle, of at most so many pixels. */
export function shrinkTo(rectangle: Rectangle, pixels: number): Rectangle {
  const scale = Math.min(Math.sqrt(pixels / areaOf(rectangle)), 1);
  const width = Math.floor(rectangle.width * scale);
  const height = Math.floor(rectangle.height * scale);
  return {
    left: rectangle.left + ((rectangle.width - width) >> 1),
    top: rectangle.top + ((rectangle.height - height) >> 1),
    width,
    height,
  };
}

/** The pixels of a pyramid level that lie wholly in a full-resolution rectangle. */
export function rectangleAtLevel({ left, top, width, height }: Rectangle, level: number): Rectangle {
  const scale = 2 ** level;
  const x = Math.ceil(left / scale);
  const y = Math.ceil(top / scale);
  return {
    left: x,
    top: y,
    width: Math.max(Math.floor((left + width) / scale) - x, 0),
    height: Math.max(Math.floor((top + height) / scale) - y, 0),
  };
}

export function roundUpToFour(value: number): number {
  return (value + 3) & ~3;
}
