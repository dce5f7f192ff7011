import { withFile } from './byte-source.js';
import { InputError } from './errors.js';

const MAX_BYTES = 64_000_000;

function unicodeEncoding(bytes: Buffer): string {
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  // Without a byte-order mark, UTF-16 shows by the zero in its first character.
  return bytes[0] === 0 ? 'utf-16be' : bytes[1] === 0 ? 'utf-16le' : 'utf-8';
}

const CODE_PAGES = ['windows-1252', 'macintosh', 'windows-1250', 'windows-1251', 'windows-1253'];
const ASIAN_CODE_PAGES = ['shift_jis', 'gbk', 'big5', 'euc-kr'];

/** What a text file may say: one reading if it is Unicode, else one for each common code page. */
export function readText(path: string): Promise<[string, ...string[]]> {
  return withFile(path, (file) => {
    if (file.size > MAX_BYTES) throw new InputError(`it is over the limit of ${MAX_BYTES / 1e6} MB`);
    const bytes = file.read(0, file.size);
    try {
      return [new TextDecoder(unicodeEncoding(bytes), { fatal: true }).decode(bytes)];
    } catch {
      // Streaming, because some Node versions otherwise read windows-1252 as Latin-1.
      const decode = (name: string) => new TextDecoder(name).decode(bytes, { stream: true });
      return [...CODE_PAGES, ...ASIAN_CODE_PAGES, 'utf-8'].map(decode) as [string, ...string[]];
    }
  });
}
