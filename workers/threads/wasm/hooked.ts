import { KIND, SECTION, TYPE } from './binary/codes.js';
import { encodeModule, list, name, signature } from './binary/encode.js';
import { type Hook, HOOK_PREFIX, hookName, type Poll } from './hooks.js';
import { native } from './native.js';

let adapter: WebAssembly.Module | undefined;

/** A table takes only WebAssembly's own functions, so this one is passed through a module. */
function asWasmFunction(poll: Poll): Function {
  adapter ??= new native.Module(
    encodeModule([
      { id: SECTION.type, content: list([signature([TYPE.i32], [TYPE.i32])]) },
      { id: SECTION.import, content: list([[name('host'), name('poll'), KIND.function, 0]]) },
      { id: SECTION.export, content: list([[name('poll'), KIND.function, 0]]) },
    ]),
  );
  return new native.Instance(adapter, { host: { poll } }).exports.poll as Function;
}

/** An instance of a rewritten module, with the exports that were added told apart from its own. */
export class Hooked {
  readonly ownExports: WebAssembly.Exports = Object.create(null);
  readonly #hooks = new Map<string, unknown>();

  constructor({ exports }: WebAssembly.Instance, poll: Poll) {
    for (const [key, item] of Object.entries(exports)) {
      if (key.startsWith(HOOK_PREFIX)) this.#hooks.set(key, item);
      else this.ownExports[key] = item;
    }
    this.get<WebAssembly.Table>('poll')!.set(0, asWasmFunction(poll));
  }

  get<Item>(hook: Hook, index?: number): Item | undefined {
    return this.#hooks.get(hookName(hook, index)) as Item | undefined;
  }

  all<Item>(hook: Hook): [index: number, item: Item][] {
    const prefix = hookName(hook).slice(0, -1);
    return [...this.#hooks]
      .filter(([key]) => key.startsWith(prefix))
      .map(([key, item]) => [Number(key.slice(prefix.length)), item as Item]);
  }

  /** Makes the very next check poll. */
  drainFuel(): void {
    this.get<WebAssembly.Global>('fuel')!.value = -1;
  }
}
