/** What makes a spreadsheet take a cell for a formula. */
const FORMULA = /^'*\s*[=+\-@\t\r]/;

function cell(value: string | number | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = FORMULA.test(value) ? `'${value}` : value;
  return /[",;\p{Cc}]|^\s|\s$/u.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A row without its line end. Text stays text in a spreadsheet: an apostrophe disarms a formula. */
export function csvLine(cells: (string | number | null | undefined)[]): string {
  return cells.map(cell).join(',');
}

/** The text that `csvLine` was given for a cell. */
export function withoutFormulaGuard(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}
