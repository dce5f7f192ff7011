import { KIND, OP, SECTION, TYPE } from '../binary/codes.js';
import { type Bytes, list, name, type Section, signature, sized, unsigned } from '../binary/encode.js';
import type { Layout } from '../binary/layout.js';
import { Reader } from '../binary/reader.js';
import { type Hook, hookName } from '../hooks.js';

/** What is added to a module. It all goes after what is there, so that no index changes. */
export class Additions {
  readonly layout: Layout;
  readonly bodies: Bytes[] = [];
  readonly #entries = new Map<number, Bytes[]>();

  constructor(layout: Layout) {
    this.layout = layout;
  }

  type(parameters: Bytes[], results: Bytes[]): number {
    return this.layout.types.length + this.#add(SECTION.type, signature(parameters, results));
  }

  function(parameters: Bytes[], results: Bytes[], code: Bytes, locals: Bytes[] = []): number {
    this.bodies.push(sized([list(locals.map((type) => [1, type])), code, OP.end]));
    const type = this.type(parameters, results);
    return this.layout.functions.length + this.#add(SECTION.function, unsigned(type));
  }

  /** Mutable, and zero at first. */
  global(type: typeof TYPE.i32 | typeof TYPE.i64): number {
    const zero = [type === TYPE.i32 ? OP.i32Const : OP.i64Const, 0, OP.end];
    return this.layout.globals.length + this.#add(SECTION.global, [type, 1, zero]);
  }

  tableOfOneFunction(): number {
    return this.layout.tables.length + this.#add(SECTION.table, [TYPE.funcref, 1, 1, 1]);
  }

  export(kind: keyof typeof KIND, index: number, hook: Hook, hookIndex?: number): void {
    this.#add(SECTION.export, [name(hookName(hook, hookIndex)), KIND[kind], unsigned(index)]);
  }

  /** The sections that have gained entries. */
  sections(): Section[] {
    return [...this.#entries].map(([id, entries]) => {
      const own = this.layout.sections.find((section) => section.id === id)?.content ?? Uint8Array.of(0);
      const reader = new Reader(own);
      const count = reader.unsigned() + entries.length;
      return { id, content: [unsigned(count), own.subarray(reader.at), entries] };
    });
  }

  #add(section: number, entry: Bytes): number {
    if (!this.#entries.has(section)) this.#entries.set(section, []);
    return this.#entries.get(section)!.push(entry) - 1;
  }
}
