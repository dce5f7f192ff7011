import { z } from 'zod';
import { InputError, unreadable } from '../../workers/images/errors.js';
import { MAX_FRAMES } from '../../workers/images/limits.js';
import { readText } from '../../workers/images/read-text.js';
import { frameResultSchema, type Matrix, matrixSchema } from '../../messages/alignment.js';
import { fieldSchema } from '../../messages/field.js';
import { type Transforms, TRANSFORMS_VERSION } from '../../messages/transforms.js';
import { parseCsv, parseLines } from './parse-table.js';

function isUsable(matrix: Matrix): boolean {
  const [[a, b, c], [d, e, f], [g, h, i]] = matrix;
  const determinant = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
  return Math.abs(determinant / i ** 3) > 1e-12 && matrix.flat().every((value) => Math.abs(value / i) < 1e9);
}

/** Other programs write null for what is absent. */
const optional = <Value>(schema: z.ZodType<Value>) =>
  z.preprocess((value) => value ?? undefined, schema.optional());
const count = optional(z.number().int().min(1));

const frameSchema = z.object({
  file: optional(z.string()),
  page: count,
  width: count,
  height: count,
  matrix: matrixSchema
    .refine(isUsable, { error: 'it does not map one image onto another' })
    .transform((matrix) => matrix.map((row) => row.map((value) => value / matrix[2][2])) as Matrix),
  status: frameResultSchema.shape.status.default('aligned'),
  error: frameResultSchema.shape.error.default(null),
  reason: optional(z.string()),
  field: optional(fieldSchema),
});

const fileSchema = z.object({
  version: count,
  reference: count,
  frames: z.array(frameSchema).min(1).max(MAX_FRAMES),
});

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`it is not valid JSON (${(error as Error).message.replace(/\s+/g, ' ')})`);
  }
}

function describe({ path: [field, frame, part, detail], message }: z.core.$ZodIssue): string {
  const place =
    typeof frame === 'number' ? [`frame ${frame + 1}`, part, part === 'field' && detail] : [field];
  return `it does not hold transforms (${[...place, message].filter(Boolean).join(': ')})`;
}

function parseTransforms(text: string): Transforms {
  if (text.trim() === '') throw new InputError('the file is empty');
  const content = /^\s*[{[]/.test(text) ? parseJson(text) : (parseCsv(text) ?? parseLines(text));
  const { version } = content as { version?: unknown };
  if (typeof version === 'number' && version > TRANSFORMS_VERSION) {
    throw new InputError(`it has format version ${version}, from a newer Stillstack; please update`);
  }
  const { data, error } = fileSchema.safeParse(content);
  if (error) throw new InputError(describe(error.issues[0]!));
  const { frames, reference = 1 } = data;
  if (reference > frames.length)
    throw new InputError(`its reference is frame ${reference} of ${frames.length}`);
  return { reference: reference - 1, frames };
}

/** Reads saved JSON or CSV, or what `stillstack align` prints with or without `--json`. */
export async function readTransforms(path: string): Promise<Transforms> {
  try {
    return parseTransforms((await readText(path))[0]);
  } catch (error) {
    throw unreadable({ path }, error);
  }
}
