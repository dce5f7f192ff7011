// The service that holds a user's WebAssembly instance, so that its memory outlives a stopped call.
import { readFile } from 'node:fs/promises';
import { InputError } from '../../images/errors.js';
import { writeAtomically } from '../../images/write-atomically.js';
import { compileStoppable, instantiateStoppable } from '../../threads/wasm/stoppable.js';
import type { Report } from '../../../messages/events.js';
import { COMMAND_EXPORT, type RunRequest, WASI_MODULE } from '../../../messages/run.js';
import { progressReporter } from './progress.js';
import { startWasi } from './wasi/wasi.js';
import { parseArguments } from './wasm-arguments.js';
import { importsFor, type WasmHost } from './wasm-imports.js';

/** One write of the system takes less than 2 GiB. */
const PART_BYTES = 2 ** 28;

function chooseExport({ file, call }: RunRequest, names: string[], usesWasi: boolean): string {
  const wanted = call ?? (usesWasi ? COMMAND_EXPORT : undefined);
  if (wanted !== undefined && names.includes(wanted)) return wanted;
  const problem =
    call === undefined ? `Name the function of ${file} to call` : `${file} exports no function "${call}"`;
  throw new InputError(`${problem}. It has: ${names.join(', ') || 'none'}`);
}

export async function loadWasm(request: RunRequest) {
  const { file, args = [] } = request;
  const stoppable = await readFile(file)
    .then(compileStoppable)
    .catch((cause) => Promise.reject(new InputError(`Cannot load ${file}: ${cause.message}`, { cause })));
  const usesWasi = WebAssembly.Module.imports(stoppable.module).some(({ module }) => module === WASI_MODULE);
  const call = chooseExport(request, Object.keys(stoppable.parameters), usesWasi);
  const isCommand = usesWasi && call === COMMAND_EXPORT;
  const values = isCommand ? [] : parseArguments(call, stoppable.parameters[call]!, args);
  if (request.folders?.length && !usesWasi)
    throw new InputError(`${file} does not use WASI preview 1, so it cannot be given folders`);

  // A start function runs before there is anyone to report to.
  let report: Report = () => {};
  const host: WasmHost = {
    memory: () => undefined,
    progress() {},
    log: (text) => report({ type: 'log', level: 'info', text }),
  };
  const wasi = usesWasi
    ? await startWasi(
        request,
        () => host.memory()!,
        (event) => report(event),
      )
    : undefined;
  host.wasi = wasi?.calls;
  const imports = importsFor(file, stoppable, host);
  const { exports, memory } = await instantiateStoppable<Record<string, Function>>(stoppable, imports);
  if (request.saveMemory && !memory) throw new InputError(`${file} has no memory to save`);
  host.memory = () => memory;

  function callExport(): unknown {
    // WASI's name for the constructors of a library.
    if (call !== '_initialize') exports._initialize?.();
    return exports[call]!(...values);
  }

  return {
    run(reportTo: Report): string {
      report = reportTo;
      host.progress = progressReporter(report);
      if (!isCommand) host.log(`Running ${call}(${args.join(', ')})`);
      return [(wasi && memory ? wasi.run(callExport) : callExport()) ?? []].flat().join(' ');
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
