import { SECTION } from '../binary/codes.js';
import { encodeModule, list, name, type Section } from '../binary/encode.js';
import { readLayout } from '../binary/layout.js';
import { Reader } from '../binary/reader.js';
import { FORMAT } from '../hooks.js';
import { Additions } from './additions.js';
import { checkedBodies } from './checks.js';
import { exposeState } from './expose.js';

/** Raise it whenever the output changes, so that no cache goes on serving the old. */
export const REVISION = 2;

/** Tags and the count of data segments came later, and stand out of their numbers' order. */
const SECTION_ORDER = [1, 2, 3, 4, 5, 13, 6, 7, 8, 9, 12, 10, 11];

/** Custom sections that point at places in the code, and would now point at the wrong ones. */
const OUTDATED = /^(\.debug_|reloc\.|metadata\.code\.|sourceMappingURL$|external_debug_info$)/;

/** Makes a valid module poll for a stop. Its imports, indices and names stay as they are. */
export function rewrite(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const layout = readLayout(bytes);
  const additions = new Additions(layout);
  const bodies = checkedBodies(additions);
  exposeState(additions);

  const code = { id: SECTION.code, content: list([...bodies, ...additions.bodies]) };
  const newestFirst: Section[] = [code, ...additions.sections(), ...layout.sections];
  const standard = SECTION_ORDER.flatMap((id) => newestFirst.find((section) => section.id === id) ?? []);
  const custom = layout.sections.filter(
    ({ id, content }) => id === SECTION.custom && !OUTDATED.test(new Reader(content).name()),
  );
  // Emscripten's dynamic linker needs its section to stay first.
  const leading = custom[0] && custom[0] === layout.sections[0] ? custom.splice(0, 1) : [];
  const mark = { id: SECTION.custom, content: [name(FORMAT.section), FORMAT.version] };
  return encodeModule([...leading, ...standard, ...custom, mark]);
}
