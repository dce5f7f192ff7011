import { InputError } from '../../images/errors.js';
import type { ValueType } from '../../threads/wasm/stoppable.js';

function parseNumber(text: string): number | undefined {
  const value = Number(text);
  return text.trim() === '' || (Number.isNaN(value) && text !== 'NaN') ? undefined : value;
}

/** Signed or unsigned: the module decides how to read the bits. */
function parseInteger(text: string, bits: number): bigint | undefined {
  const rough = parseNumber(text);
  const exact = /^(-?\d+|0x[\da-f]+)$/i.test(text) ? text : Number.isSafeInteger(rough) ? rough : undefined;
  if (exact === undefined) return undefined;
  const value = BigInt(exact);
  return [BigInt.asIntN(bits, value), BigInt.asUintN(bits, value)].includes(value) ? value : undefined;
}

function parseArgument(text: string, type: ValueType): number | bigint | undefined {
  if (type === 'f32' || type === 'f64') return parseNumber(text);
  if (type === 'i64') return parseInteger(text, 64);
  const value = parseInteger(text, 32);
  return value === undefined ? undefined : Number(value);
}

const EXPECTED = {
  i32: 'a whole number of 32 bits',
  i64: 'a whole number of 64 bits',
  f32: 'a number',
  f64: 'a number',
};

/** WebAssembly itself would turn a missing or mistyped argument into 0 without a word. */
export function parseArguments(call: string, types: ValueType[], texts: string[]): (number | bigint)[] {
  if (texts.length !== types.length) {
    const wanted = types.length === 1 ? '1 number' : `${types.length} numbers`;
    throw new InputError(`${call}(${types.join(', ')}) takes ${wanted}, not ${texts.length}`);
  }
  return types.map((type, index) => {
    if (type === 'other')
      throw new InputError(`Argument ${index + 1} of ${call} is not a number, so it cannot be given`);
    const value = parseArgument(texts[index]!, type);
    if (value !== undefined) return value;
    throw new InputError(`Argument ${index + 1} of ${call} must be ${EXPECTED[type]}, not "${texts[index]}"`);
  });
}
