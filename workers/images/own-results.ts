import { basename } from 'node:path';
import { foldName } from './file-names.js';
import { type Mark, markedName, readMark } from './mark.js';

export interface Candidate {
  path: string;
  /** This folder or glob holds it. A file that the user named has none. */
  within?: string;
}

interface Sifted {
  /** These images remain, in their order. */
  images: string[];
  /** These of them are our own results, which remain because they are named or may be another acquisition's. */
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
  // Acquisitions repeat their files' names, so a copy's original is looked for only where the copy was found.
  const uncopied = marked.filter(({ mark }) => typeof mark !== 'object');
  const originals = new Set(uncopied.map(({ path, within }) => nameKey(`${within}/${basename(path)}`)));
  const copies = marked.filter(
    ({ mark, within }) => typeof mark === 'object' && originals.has(nameKey(`${within}/${mark.copyOf}`)),
  );
  // People stack their earlier stacks, so only what is merged more often than some other image is a result.
  const merges = ({ mark }: { mark?: Mark }) => (mark === 'merged' ? 1 : mark === 'merged-again' ? 2 : 0);
  const redundant = new Set(copies);
  const fewest = marked.reduce(
    (least, each) => (redundant.has(each) ? least : Math.min(least, merges(each))),
    2,
  );
  const merged = marked.filter((each) => merges(each) > fewest);

  const namesakes = new Set(uncopied.map(({ path }) => nameKey(basename(path))));
  const likelyCopies = marked.filter(
    (each) =>
      typeof each.mark === 'object' && !redundant.has(each) && namesakes.has(nameKey(each.mark.copyOf)),
  );

  const results = new Set([...merged, ...copies]);
  const named = (files: Candidate[]) => files.filter(({ within }) => !within);
  const unnamed = (files: Candidate[]) => files.filter(({ within }) => within);
  const asMerged = (names: string, isOne: boolean) =>
    `${names}, ${isOne ? 'a picture' : 'pictures'} that Stillstack merged earlier`;
  const asCopies = (names: string, isOne: boolean) =>
    `${names}, Stillstack's aligned ${isOne ? 'copy of another frame' : 'copies of other frames'}`;
  return {
    images: marked.filter((each) => !each.within || !results.has(each)).map(({ path }) => path),
    results: [...named([...results]), ...likelyCopies].map(({ path }) => path),
    notes: [...about(unnamed(merged), asMerged), ...about(unnamed(copies), asCopies)].map(
      (files) => `Left out ${files}.`,
    ),
    warnings: [
      ...[...about(named(merged), asMerged), ...about(named(copies), asCopies)].map(
        (files) => `The frames include ${files}. Give the folder instead, and earlier results are left out.`,
      ),
      ...about(likelyCopies, asCopies).map((files) => `Going by their names, the frames include ${files}.`),
    ],
  };
}
