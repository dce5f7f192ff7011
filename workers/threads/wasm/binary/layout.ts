// Reads what a valid module declares. Its lists are in index order, so they begin with the imports.
import { KIND, OP, SECTION } from './codes.js';
import { readInstruction } from './instructions.js';
import { Reader, type Type, unsupported } from './reader.js';

export interface Signature {
  parameters: Type[];
  results: Type[];
}

export interface Limits {
  initial: number;
  maximum?: number;
  shared: boolean;
  is64: boolean;
}

interface Importable {
  /** The name that it is imported by. */
  imported?: string;
}

export interface Global extends Importable {
  type: Type;
  mutable: boolean;
  /** If it starts as a plain i32. */
  initial?: number;
}

export interface Layout {
  sections: { id: number; content: Uint8Array }[];
  /** Undefined for a struct or an array. */
  types: (Signature | undefined)[];
  functions: (Signature & Importable)[];
  tables: (Limits & Importable & { element: Type })[];
  memories: (Limits & Importable)[];
  globals: Global[];
  exports: { name: string; kind: number; index: number }[];
  start?: number;
}

const HEADER_BYTES = 8;

export function readSections(bytes: Uint8Array): Layout['sections'] {
  const sections = [];
  for (const reader = new Reader(bytes, HEADER_BYTES); !reader.done;) {
    sections.push({ id: reader.byte(), content: reader.sized() });
  }
  return sections;
}

/** A reader at the data of the first custom section of this name. */
export function customSection(sections: Layout['sections'], name: string): Reader | undefined {
  return sections
    .filter(({ id }) => id === SECTION.custom)
    .map(({ content }) => new Reader(content))
    .find((reader) => reader.name() === name);
}

const FORM = { group: 0x4e, finalSubtype: 0x4f, subtype: 0x50, array: 0x5e, struct: 0x5f, function: 0x60 };

function readTypes(reader: Reader): Layout['types'] {
  const types = () => reader.list(() => reader.type());
  const skipField = () => (reader.skipType(), reader.byte());
  const form = reader.byte();
  switch (form) {
    case FORM.function:
      return [{ parameters: types(), results: types() }];
    case FORM.group:
      return reader.list(() => readTypes(reader)).flat();
    case FORM.subtype:
    case FORM.finalSubtype:
      reader.list(() => reader.skipNumber());
      return readTypes(reader);
    case FORM.struct:
      reader.list(skipField);
      return [undefined];
    case FORM.array:
      skipField();
      return [undefined];
  }
  throw unsupported(`a type of the unknown form 0x${form.toString(16)}`);
}

function readLimits(reader: Reader): Limits {
  const flags = reader.byte();
  if (flags > 7) throw unsupported('a memory or table with unknown flags');
  const initial = reader.unsigned();
  const maximum = flags & 1 ? reader.unsigned() : undefined;
  return { initial, maximum, shared: !!(flags & 2), is64: !!(flags & 4) };
}

/** Gives the value of a constant expression if it is a plain i32. */
function readConstant(reader: Reader): number | undefined {
  const first = new Reader(reader.bytes, reader.at);
  while (readInstruction(reader) !== OP.end);
  if (first.byte() !== OP.i32Const) return undefined;
  const value = first.signed();
  return first.peek() === OP.end ? value : undefined;
}

const TABLE_WITH_INITIAL_VALUE = 0x40;

function declare(layout: Layout, kind: number, reader: Reader, imported?: string): void {
  if (kind === KIND.function) layout.functions.push({ ...layout.types[reader.unsigned()]!, imported });
  else if (kind === KIND.memory) layout.memories.push({ ...readLimits(reader), imported });
  else if (kind === KIND.table) {
    const hasInitialValue = reader.peek() === TABLE_WITH_INITIAL_VALUE;
    if (hasInitialValue) reader.at += 2;
    layout.tables.push({ element: reader.type(), ...readLimits(reader), imported });
    if (hasInitialValue) readConstant(reader);
  } else if (kind === KIND.global) {
    const [type, mutable] = [reader.type(), !!(reader.byte() & 1)];
    const initial = imported === undefined ? readConstant(reader) : undefined;
    layout.globals.push({ type, mutable, imported, initial });
  } else if (kind === KIND.tag) {
    reader.byte();
    reader.skipNumber();
  } else throw unsupported(`an import of the unknown kind ${kind}`);
}

export function readLayout(bytes: Uint8Array): Layout {
  const sections = readSections(bytes);
  const layout: Layout = {
    sections,
    types: [],
    functions: [],
    tables: [],
    memories: [],
    globals: [],
    exports: [],
  };
  const readEntry: Record<number, (reader: Reader) => void> = {
    [SECTION.type]: (reader) => readTypes(reader).forEach((type) => layout.types.push(type)),
    [SECTION.import](reader) {
      reader.sized();
      const name = reader.name();
      declare(layout, reader.byte(), reader, name);
    },
    [SECTION.function]: (reader) => declare(layout, KIND.function, reader),
    [SECTION.table]: (reader) => declare(layout, KIND.table, reader),
    [SECTION.memory]: (reader) => declare(layout, KIND.memory, reader),
    [SECTION.global]: (reader) => declare(layout, KIND.global, reader),
    [SECTION.export]: (reader) =>
      layout.exports.push({ name: reader.name(), kind: reader.byte(), index: reader.unsigned() }),
  };
  for (const { id, content } of sections) {
    const reader = new Reader(content);
    if (id === SECTION.start) layout.start = reader.unsigned();
    else if (id in readEntry) reader.list(() => readEntry[id]!(reader));
  }
  return layout;
}

/** A reader at the first instruction of each function that the module defines. */
export function readBodies({ sections }: Layout): Reader[] {
  const code = sections.find(({ id }) => id === SECTION.code);
  if (!code) return [];
  const reader = new Reader(code.content);
  return reader.list(() => {
    const body = new Reader(reader.sized());
    body.list(() => (body.skipNumber(), body.skipType()));
    return body;
  });
}
