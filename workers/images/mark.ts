// What we write says so in its XMP, so that a later run does not take it for a frame.
import { withFile } from './byte-source.js';
import { sniffFormat } from './sniff-format.js';
import { attribute, elements, elementsNamed, unescaped } from './xml-text.js';

/** `copyOf` is the original's file name, without its folder. `merged-again` is made of merged pictures. */
export type Mark = { copyOf: string } | 'merged' | 'merged-again';

/** Exiv2 appends a slash to a namespace that lacks one. */
const NAMESPACE = 'urn:stillstack:xmp/';
const VERSION = 1;
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
/** Other programs may choose another prefix when they rewrite XMP. */
const DECLARATION = new RegExp(String.raw`\sxmlns:([\w.-]+)\s*=\s*["']${NAMESPACE}["']`, 'g');
const RDF_END = /<\/(?:[\w.-]+:)?RDF\s*>/;
/** This matches a description that has no properties. */
const HOLLOW =
  /^<\S+(?:\s+(?:xmlns:[\w.-]+|[\w.-]+:about)\s*=\s*(?:"[^"]*"|'[^']*'))*\s*(?:\/>|>\s*<\/[^>]*>)$/;
const EMPTY_PACKET = Buffer.from(
  '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>' +
    `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="${RDF}"></rdf:RDF></x:xmpmeta>` +
    '<?xpacket end="w"?>',
);

/** Finds our properties of a name, as attributes or as elements, and captures the value. `name` may be a pattern. */
function ourProperties(xmp: string, name: string): RegExp | undefined {
  const prefixes = [...xmp.matchAll(DECLARATION)].map(([, prefix]) => prefix!.replaceAll('.', '\\.'));
  if (prefixes.length === 0) return undefined;
  const full = `(?:${prefixes.join('|')}):${name}`;
  return new RegExp(
    String.raw`\s${full}\s*=\s*(?:"([^"]*)"|'([^']*)')|<${full}(?:\s[^<>]*)?>([^<]*)</${full}\s*>`,
    'g',
  );
}

/** A name as a mark holds it, since XML has no way to write most control characters. */
export const markedName = (name: string) => name.replace(/[\p{Cc}\ufffe\uffff]/gu, '\ufffd');

/** Whether a mark can be added. XMP that is damaged, or not in UTF-8, has no place for one. */
export const canHoldMark = (xmp: Buffer) => RDF_END.test(xmp.toString('latin1'));

export function withoutMark(xmp: Buffer): Buffer {
  const text = xmp.toString('latin1');
  const properties = ourProperties(text, String.raw`\w+`);
  if (!properties) return xmp;
  const unmarked = text
    .replace(properties, '')
    .replace(elementsNamed('Description'), (each) =>
      each.includes(NAMESPACE) && HOLLOW.test(each) ? '' : each,
    )
    .replace(DECLARATION, '');
  return Buffer.from(unmarked, 'latin1');
}

/** Adds a description with these attributes and this content. XMP that has no place for one gives way to it. */
export function withDescription(xmp: Buffer | undefined, attributes: string, content = ''): Buffer {
  const text = (xmp && canHoldMark(xmp) ? xmp : EMPTY_PACKET).toString('latin1');
  // All of a packet's descriptions must be about the same thing.
  const about = attribute(elements(text, 'Description')[0] ?? '', String.raw`(?:[\w.-]+:)?about`) ?? '';
  const description =
    `<rdf:Description rdf:about="${about.replaceAll('"', '&quot;')}"` +
    (text.includes('</rdf:RDF') ? '' : ` xmlns:rdf="${RDF}"`) +
    ` ${attributes}${content ? `>${content}</rdf:Description>` : '/>'}`;
  return Buffer.from(
    text.replace(RDF_END, (end) => description + end),
    'latin1',
  );
}

/** The XMP with this mark in place of any other. */
export function withMark(xmp: Buffer | undefined, mark: Mark): Buffer {
  const quoted = (name: string) =>
    Buffer.from(markedName(name).replace(/[&<>"'=:]/g, (sign) => `&#${sign.charCodeAt(0)};`)).toString(
      'latin1',
    );
  return withDescription(
    xmp && withoutMark(xmp),
    `xmlns:stillstack="${NAMESPACE}" stillstack:MarkVersion="${VERSION}"` +
      (typeof mark === 'string'
        ? ` stillstack:Kind="${mark}"`
        : ` stillstack:Kind="copy" stillstack:CopyOf="${quoted(mark.copyOf)}"`),
  );
}

/** A later version's mark counts as far as its kind is known. */
export function markIn(xmp: Buffer | undefined): Mark | undefined {
  const text = xmp?.toString('latin1') ?? '';
  const valueOf = (name: string) => {
    const found = ourProperties(text, name)?.exec(text);
    return found && unescaped(found[1] ?? found[2] ?? found[3]!);
  };
  const [kind, copyOf] = [valueOf('Kind')?.trim(), valueOf('CopyOf')];
  if (kind === 'merged' || kind === 'merged-again') return kind;
  return kind === 'copy' && copyOf ? { copyOf } : undefined;
}

/** A file that cannot be read has no mark, and is left for whoever decodes it to name. */
export function readMark(path: string): Promise<Mark | undefined> {
  return withFile(path, (file) => markIn(sniffFormat(file).xmp?.(file))).catch(() => undefined);
}
