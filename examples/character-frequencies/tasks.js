import { createReadStream } from 'node:fs';
import { currentToken } from 'stillstack/threads';

/** Counts a file by itself first, so that the shared store is locked once per kind of character. */
export async function countCharacters(path, totals) {
  const counts = new Map();
  for await (const text of createReadStream(path, 'utf8')) {
    currentToken().check();
    for (const character of text) counts.set(character, (counts.get(character) ?? 0) + 1);
  }
  for (const [character, count] of counts) totals.update(character, (total = 0) => total + count);
}
