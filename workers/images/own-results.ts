import { basename } from 'node:path';
import { foldName } from './file-names.js';
import { markedName, readMark } from './mark.js';

export interface Candidate {
  path: string;
  /** The user gave this very file, and not a folder or a glob that holds it. */
  isNamed: boolean;
}

interface Sifted {
  /** These images remain, in their order. */
  images: string[];
  /** These of them are our own results, which remain only because they are named. */
  results: string[];
  notes: string[];
  warnings: string[];
}

const MOST_LISTED = 3;

const nameKey = (name: string) => foldName(markedName(name));

/** A sentence about the files, if there are any, which `say` makes of their names. */
function about(files: Candidate[], say: (names: string, isOne: boolean) => string): string[] {
  const names = files.slice(0, MOST_LISTED).map(({ path }) => basename(path));
  const last = files.length > MOST_LISTED ? `${files.length - MOST_LISTED} more` : names.pop();
  return last ? [say(names.length > 0 ? `${names.join(', ')} and ${last}` : last, files.length === 1)] : [];
}

/** Leaves out the merged pictures and aligned copies that lie among the frames, unless they are named. */
export async function withoutOwnResults(candidates: Candidate[]): Promise<Sifted> {
  const marked = [];
  for (const candidate of candidates) marked.push({ ...candidate, mark: await readMark(candidate.path) });
  const originals = new Set(
    marked.filter(({ mark }) => typeof mark !== 'object').map(({ path }) => nameKey(basename(path))),
  );
  const copies = marked.filter(({ mark }) => typeof mark === 'object' && originals.has(nameKey(mark.copyOf)));
  const allMerged = marked.filter(({ mark }) => mark === 'merged');
  // People stack their earlier stacks.
  const merged = allMerged.length + copies.length === marked.length ? [] : allMerged;

  const results = new Set([...merged, ...copies]);
  const named = (files: Candidate[]) => files.filter(({ isNamed }) => isNamed);
  const unnamed = (files: Candidate[]) => files.filter(({ isNamed }) => !isNamed);
  const asMerged = (names: string, isOne: boolean) =>
    `${names}, ${isOne ? 'a picture' : 'pictures'} that Stillstack merged earlier`;
  const asCopies = (names: string, isOne: boolean) =>
    `${names}, Stillstack's aligned ${isOne ? 'copy of another frame' : 'copies of other frames'}`;
  return {
    images: marked.filter((each) => each.isNamed || !results.has(each)).map(({ path }) => path),
    results: named([...results]).map(({ path }) => path),
    notes: [...about(unnamed(merged), asMerged), ...about(unnamed(copies), asCopies)].map(
      (files) => `Left out ${files}.`,
    ),
    warnings: [...about(named(merged), asMerged), ...about(named(copies), asCopies)].map(
      (files) => `The frames include ${files}. Give the folder instead, and earlier results are left out.`,
    ),
  };
}
