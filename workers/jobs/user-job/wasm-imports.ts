import { InputError } from '../../images/errors.js';
import { WASI_MODULE } from '../../../messages/run.js';
import type { StoppableModule } from '../../threads/wasm/stoppable.js';

export interface WasmHost {
  memory(): WebAssembly.Memory | undefined;
  progress(done: number): void;
  log(text: string): void;
  wasi?: Record<string, Function>;
}

/** AssemblyScript keeps a string's length in bytes just before it. */
function readString(host: WasmHost, pointer: number): string {
  const buffer = host.memory()?.buffer;
  if (!buffer || !pointer) return '';
  const start = pointer >>> 0;
  return Buffer.from(buffer, start, new DataView(buffer).getUint32(start - 4, true)).toString('utf16le');
}

const providedBy = (host: WasmHost): Record<string, Function> => ({
  'stillstack.progress': (done: number) => host.progress(Number(done)),
  'stillstack.log': (...numbers: number[]) => host.log(numbers.join(' ')),
  'env.console.log': (text: number) => host.log(readString(host, text)),
  'env.seed': () => Date.now() * Math.random(),
  'env.abort'(message: number, source: number, line: number) {
    const where = source ? ` at ${readString(host, source)}:${line}` : '';
    throw new Error(`The module aborted${where}${message ? `: ${readString(host, message)}` : ''}`);
  },
});

/** A function that is not provided fails only if it is called: most modules import more than one export uses. */
export function importsFor(file: string, stoppable: StoppableModule, host: WasmHost): WebAssembly.Imports {
  const provided = providedBy(host);
  const imports: WebAssembly.Imports = Object.create(null);
  for (const { module, name, kind } of WebAssembly.Module.imports(stoppable.module)) {
    const refuse = () => {
      throw new InputError(`${file} needs the ${kind} ${module}.${name}, which a job is not given`);
    };
    (imports[module] ??= Object.create(null))[name] =
      kind === 'function'
        ? ((module === WASI_MODULE ? host.wasi?.[name] : provided[`${module}.${name}`]) ?? refuse)
        : kind === 'memory' && stoppable.importedMemory
          ? new WebAssembly.Memory(stoppable.importedMemory)
          : refuse();
  }
  return imports;
}
