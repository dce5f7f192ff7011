import { parse } from 'csv-parse/sync';
import { InputError } from '../../workers/images/errors.js';
import { withoutFormulaGuard } from './csv.js';
import { MATRIX_COLUMNS } from '../../messages/transforms.js';

// Both parsers give what the JSON form would hold, for one schema to check.

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const NUMBER_COLUMNS = ['page', 'width', 'height', 'error'];

/** A spreadsheet may have given it a decimal comma. What is no number stays text, to be reported as such. */
function toNumber(cell: string | undefined): number | string | undefined {
  const text = cell?.trim().replace(',', '.').replaceAll('\u2212', '-');
  return !text ? undefined : NUMBER.test(text) ? Number(text) : cell;
}

type Cells = (column: string) => string | undefined;

const SUMMARY = /^(grand )?(total|sum|average|mean|count)s?:?$/i;

/** Without the rows that someone has added below the frames, such as a total. In any language, those name no file and have no status. */
function withoutSummary(records: Cells[]): Cells[] {
  const isFrame = (cell: Cells) =>
    /\.\w+$/.test(cell('file') ?? '') || /^[a-z]+$/i.test(cell('status') ?? '');
  const hasFrames = records.some(isFrame);
  const isSummary = (cell: Cells) =>
    hasFrames ? !isFrame(cell) : [cell('file'), cell('m11')].some((label) => SUMMARY.test(label ?? ''));
  return records.slice(0, records.findLastIndex((cell) => !isSummary(cell)) + 1);
}

/** Undefined unless the text has a header row with the matrix's columns. */
export function parseCsv(text: string): unknown {
  const header = /^.*\bm11\b.*$/im.exec(text)?.[0];
  const delimiter = header && /[,;\t|]/.exec(header)?.[0];
  if (!delimiter) return undefined;
  let rows: string[][];
  try {
    const leniency = { relax_column_count: true, relax_quotes: true, skip_records_with_empty_values: true };
    rows = parse(text, { delimiter, record_delimiter: ['\r\n', '\n', '\r'], trim: true, ...leniency });
  } catch (error) {
    throw new InputError(`it is not valid CSV (${(error as Error).message})`);
  }
  const start = rows.findIndex((row) => row.some((cell) => cell.toLowerCase() === 'm11'));
  const columns = rows[start]?.map((name) => name.toLowerCase()) ?? [];
  const missing = MATRIX_COLUMNS.find((name) => !columns.includes(name));
  if (missing) throw new InputError(`it has no column ${missing}`);
  const all = rows.slice(start + 1).map((row, index) => {
    if (row.slice(columns.length).some(Boolean)) {
      throw new InputError(`frame ${index + 1} has more cells than there are columns`);
    }
    return (name: string) => row[columns.indexOf(name)] || undefined;
  });
  const records = withoutSummary(all);
  const frames = records.map((cell, index) => {
    const bad = [...MATRIX_COLUMNS, ...NUMBER_COLUMNS.filter(cell)].find(
      (name) => typeof toNumber(cell(name)) !== 'number',
    );
    if (bad)
      throw new InputError(
        `frame ${index + 1}: column ${bad} ${cell(bad) ? `holds "${cell(bad)}", which is no number` : 'is empty'}`,
      );
    const words = (name: string) => cell(name) && withoutFormulaGuard(cell(name)!);
    const [page, width, height, error] = NUMBER_COLUMNS.map(cell).map(toNumber);
    const matrix = [0, 3, 6].map((first) =>
      MATRIX_COLUMNS.slice(first, first + 3)
        .map(cell)
        .map(toNumber),
    );
    const status = cell('status')?.toLowerCase();
    return { file: words('file'), page, width, height, matrix, status, error, reason: words('reason') };
  });
  const reference = records.findIndex((cell) => toNumber(cell('reference')) === 1);
  return { version: toNumber(records[0]?.('version')), reference: reference + 1 || undefined, frames };
}

/** The lines `p1, p2, p3, p4, p5, p6[, p7, p8]` that `stillstack align` and lowrr print. */
export function parseLines(text: string): unknown {
  const frames = text.split(/\r\n|\r|\n/).flatMap((line, index) => {
    if (line.trim() === '') return [];
    const cells = line.trim().split(/[\s,]+/);
    if ((cells.length !== 6 && cells.length !== 8) || !cells.every((cell) => NUMBER.test(cell))) {
      throw new InputError(
        `it is not JSON or CSV of transforms, and line ${index + 1} is not six or eight numbers`,
      );
    }
    const [p1 = 0, p2, p3, p4 = 0, p5, p6, p7 = 0, p8 = 0] = cells.map(Number);
    return {
      matrix: [
        [1 + p1, p3, p5],
        [p2, 1 + p4, p6],
        [p7, p8, 1],
      ],
    };
  });
  return { frames };
}
