// XML is edited as text, so that all but the changed parts stays byte for byte as its program wrote it. This
// serves for elements that do not nest in their own kind, under any prefix.

const PREFIX = String.raw`(?:[\w.-]+:)?`;
const ATTRIBUTES = String.raw`(?=[\s/>])(?:"[^"]*"|'[^']*'|[^"'>/])*`;
const START_TAG = new RegExp(`<[\\w.:-]+${ATTRIBUTES}`);
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Finds whole elements. `name` may be a pattern. */
export const elementsNamed = (name: string) =>
  new RegExp(String.raw`<(${PREFIX}(?:${name}))${ATTRIBUTES}(?:/>|>[^]*?</\1\s*>)`, 'g');

export const elements = (xml: string, name: string): string[] => xml.match(elementsNamed(name)) ?? [];

export const contentOf = (element: string) => />([^<]*)</.exec(element)?.[1]!.trim() ?? '';

const attributeNamed = (name: string) => new RegExp(String.raw`\s${name}\s*=\s*(?:"([^"]*)"|'([^']*)')`);

/** Of the first start tag in `element`, as it is written. */
export function attribute(element: string, name: string): string | undefined {
  const found = attributeNamed(name).exec(START_TAG.exec(element)?.[0] ?? '');
  return found?.[1] ?? found?.[2];
}

/** Sets attributes of the first start tag in `element`, and removes those that are undefined. */
export function withAttributes(element: string, values: Record<string, string | number | undefined>): string {
  return element.replace(START_TAG, (tag) =>
    Object.entries(values).reduce((changed, [name, value]) => {
      const written = value === undefined ? '' : ` ${name}="${value}"`;
      const pattern = attributeNamed(name);
      return pattern.test(changed) ? changed.replace(pattern, () => written) : changed + written;
    }, tag),
  );
}

/** The text that a value stands for, given as UTF-8 with a character for each byte. */
export function unescaped(value: string): string {
  return Buffer.from(value, 'latin1')
    .toString()
    .replace(/&(?:#(x?[\da-f]{1,5})|(\w+));/gi, (whole, code?: string, name?: string) =>
      code ? String.fromCodePoint(Number(`0${code}`) || 0) : (ENTITIES[name!] ?? whole),
    );
}

export const escaped = (text: string) => text.replace(/[^\w .-]/gu, (mark) => `&#${mark.codePointAt(0)};`);
