// Control characters, line separators, and the marks that reorder text.
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

/** Spells out what a terminal would act on, as escapes that are also valid in a JSON string. */
export function plainText(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** For text whose line breaks are the program's own. */
export function plainLines(text: string): string {
  return text.split('\n').map(plainText).join('\n');
}
