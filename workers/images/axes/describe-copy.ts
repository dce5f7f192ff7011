import { descriptionsOf, type Directory, text, textOf } from '../tiff/directory.js';
import { TAG } from '../tiff/tags.js';
import { copyExtras } from './imagej-extras.js';
import { isImageJ, newImageJ, rewriteImageJ } from './imagej.js';
import { hasIndex, rewriteRecord } from './micro-manager.js';
import { isOme } from './ome.js';
import { rewriteOme } from './rewrite-ome.js';
import { isShaped, listArrays, rewriteShaped } from './shaped.js';
import type { Copy, StackFile } from './stack-file.js';

/** Whether the text tells how a TIFF file is laid out, which readers trust over the file itself. */
export const describesStack = (description: string) =>
  [isImageJ, isOme, isShaped].some((is) => is(description));

/** Whether the pixels are measurements to ImageJ or an OME reader, which know them by their number and type. */
export const isMicroscopy = ({ first }: StackFile) =>
  first.descriptions.some((each) => isImageJ(each) || isOme(each));

/** Whether one directory could stand for all pages, with nothing that the descriptions say lost. */
export const isOneArray = (stack: StackFile) =>
  !stack.first.descriptions.some(isOme) && listArrays(stack).length < 2;

/**
 * Gives the function that makes a page's tags true of a TIFF copy, given how many samples that page has there.
 * With `oneDirectory`, the first page's tags will stand for all.
 */
export function describeCopy(stack: StackFile, copy: Copy, oneDirectory: boolean) {
  const { pages, lose } = copy;
  const { descriptions } = stack.first;
  const ome = descriptions.filter(isOme).map((each) => rewriteOme(each, stack, copy));
  const imageJ = descriptions.filter(isImageJ).map((each) => rewriteImageJ(each, stack, copy));
  if (oneDirectory && imageJ.length === 0) imageJ.push(newImageJ(pages.map(({ place }) => place)));
  const extras = copyExtras(stack, copy);
  if (hasIndex(stack.file)) lose("Micro-Manager's own index, summary and display settings");

  const arrayAt = new Map<number, ReturnType<typeof listArrays>[number]>();
  const kept = new Map<number, typeof pages>();
  for (const array of listArrays(stack)) {
    for (let page = 0; page < array.count; page++) arrayAt.set(array.firstPage + page, array);
    kept.set(array.firstPage, []);
  }
  for (const each of pages) kept.get(arrayAt.get(each.page ?? 0)?.firstPage ?? -1)?.push(each);

  return (index: number, own: Directory, samples: number): Directory => {
    const page = pages[index]!;
    const array = arrayAt.get(page.page ?? 0);
    const part = array && kept.get(array.firstPage)!;
    const ownTexts = descriptionsOf(own);
    // ImageJ heeds the last description, and other readers the first.
    const texts = [
      ...(index === 0 ? ome : []),
      ...(part?.[0] === page
        ? [rewriteShaped(array!, { pages: part, samples, truncated: oneDirectory, lose })]
        : []),
      ...ownTexts.filter((each) => !describesStack(each)),
      ...(index === 0 || ownTexts.some(isImageJ) ? imageJ : []),
    ];
    const tags: Directory = new Map([...own, ...(index === 0 ? extras : [])]);
    [TAG.description, TAG.secondDescription].forEach((tag, order) => {
      const chosen = texts.length > order && texts.at(-order);
      if (chosen) tags.set(tag, text(chosen, 'latin1'));
      else tags.delete(tag);
    });
    const record = textOf(own, TAG.microManager);
    return record ? tags.set(TAG.microManager, text(rewriteRecord(record, page), 'latin1')) : tags;
  };
}
