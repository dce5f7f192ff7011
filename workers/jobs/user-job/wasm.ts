// The service that holds a user's WebAssembly instance, so that its memory outlives a stopped call.
import { readFile } from 'node:fs/promises';
import { InputError } from '../../images/errors.js';
import { writeAtomically } from '../../images/write-atomically.js';
import { compileStoppable, instantiateStoppable } from '../../threads/wasm/stoppable.js';
import type { Report } from '../../../messages/events.js';
import type { RunRequest } from '../../../messages/run.js';
import { progressReporter } from './progress.js';
import { parseArguments } from './wasm-arguments.js';
import { importsFor, type WasmHost } from './wasm-imports.js';

/** One write of the system takes less than 2 GiB. */
const PART_BYTES = 2 ** 28;

function chooseExport({ file, call }: RunRequest, module: WebAssembly.Module): string {
  const names = WebAssembly.Module.exports(module).flatMap(({ name, kind }) =>
    kind === 'function' ? name : [],
  );
  if (call !== undefined && names.includes(call)) return call;
  const problem =
    call === undefined ? `Name the function of ${file} to call` : `${file} exports no function "${call}"`;
  throw new InputError(`${problem}. It has: ${names.join(', ') || 'none'}`);
}

export async function loadWasm(request: RunRequest) {
  const { file, args = [] } = request;
  const refuse = (cause: Error) =>
    Promise.reject(new InputError(`Cannot load ${file}: ${cause.message}`, { cause }));
  const bytes = await readFile(file).catch(refuse);
  const call = chooseExport(request, await WebAssembly.compile(bytes).catch(refuse));
  const stoppable = await compileStoppable(bytes).catch(refuse);
  const values = parseArguments(call, stoppable.parameters[call]!, args);

  // A start function runs before there is anyone to report to.
  const host: WasmHost = { memory: () => undefined, progress() {}, log() {} };
  const imports = importsFor(file, stoppable, host);
  const { exports, memory } = await instantiateStoppable<Record<string, Function>>(stoppable, imports);
  if (request.saveMemory && !memory) throw new InputError(`${file} has no memory to save`);
  host.memory = () => memory;

  return {
    run(report: Report): string {
      host.progress = progressReporter(report);
      host.log = (text) => report({ type: 'log', level: 'info', text });
      host.log(`Running ${call}(${args.join(', ')})`);
      // WASI's name for the constructors of a library.
      if (call !== '_initialize') exports._initialize?.();
      return [exports[call]!(...values) ?? []].flat().join(' ');
    },
    saveMemory(path: string): Promise<void> {
      const { buffer } = memory!;
      const parts = Array.from({ length: Math.ceil(buffer.byteLength / PART_BYTES) }, (_, part) => {
        const start = part * PART_BYTES;
        return new Uint8Array(buffer, start, Math.min(PART_BYTES, buffer.byteLength - start));
      });
      return writeAtomically(path, parts);
    },
  };
}
