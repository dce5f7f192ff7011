// Makes a module poll for a stop. Loops count down in a local, which stays in a register. Function entries count
// down in a global, which covers recursion, and short loops that are entered often.
import binaryen from 'binaryen';
import { expressionsIn, raw } from './expressions.js';
import { HOOKS, type StoppableModule, type ValueType } from './hooks.js';
import { findStackPointer } from './stack-pointer.js';

const ITERATIONS_PER_POLL = 1024;
const CALLS_PER_POLL = 256;
const CALL_FUEL = 'stillstack:fuel';

/** Binaryen would use any newer feature in its output, and Node 20 could not load that. */
const FEATURES =
  `Atomics MutableGlobals NontrappingFPToInt SIMD128 RelaxedSIMD BulkMemory BulkMemoryOpt SignExt
  ExceptionHandling TailCall ReferenceTypes CallIndirectOverlong Multivalue ExtendedConst MultiMemory Memory64`
    .split(/\s+/)
    .reduce((all, name) => all | binaryen.Features[name as keyof typeof binaryen.Features], 0);

/** A trap, because a module can catch an exception. */
const poll = (m: binaryen.Module) => m.if(m.call(HOOKS.poll, [], binaryen.i32), m.unreachable());

/** The loop is wrapped in another that polls, so that it has no call in it to save registers for. */
function checkLoop(m: binaryen.Module, loop: binaryen.ExpressionRef, fuel: number): void {
  const { name, body, type } = binaryen.getExpressionInfo(loop) as binaryen.LoopInfo;
  if (!name) return;
  const [again, empty, done] = ['again', 'empty', 'done'].map((label) => `${name}:${label}`) as [
    string,
    string,
    string,
  ];
  const left = m.local.tee(fuel, m.i32.sub(m.local.get(fuel, binaryen.i32), m.i32.const(1)), binaryen.i32);
  const inner = m.loop(name, m.block(null, [m.br(empty, m.i32.eqz(left)), body], type));
  const leave =
    type === binaryen.none || type === binaryen.unreachable ? [inner, m.br(done)] : [m.br(done, 0, inner)];
  const refuel = m.local.set(fuel, m.i32.const(ITERATIONS_PER_POLL));
  const steps = [
    m.block(empty, type === binaryen.unreachable ? [inner] : leave),
    refuel,
    poll(m),
    m.br(again),
  ];
  raw.Loop.setName(loop, again);
  raw._BinaryenLoopSetBody(loop, m.block(done, steps, type));
}

function checkFunction(m: binaryen.Module, func: binaryen.FunctionRef): void {
  const { body, results } = binaryen.getFunctionInfo(func);
  if (!body) return;
  const loops = [];
  let calls = false;
  for (const [expression, kind] of expressionsIn(body)) {
    if (kind === binaryen.LoopId) loops.push(expression);
    calls ||= kind === binaryen.CallId || kind === binaryen.CallIndirectId;
  }
  if (loops.length === 0 && !calls) return;

  const callsLeft = () => m.global.get(CALL_FUEL, binaryen.i32);
  const refuel = m.global.set(CALL_FUEL, m.i32.const(CALLS_PER_POLL));
  const entry = [
    m.global.set(CALL_FUEL, m.i32.sub(callsLeft(), m.i32.const(1))),
    m.if(m.i32.le_s(callsLeft(), m.i32.const(0)), m.block(null, [refuel, poll(m)])),
  ];
  if (loops.length > 0) {
    const fuel = raw._BinaryenFunctionAddVar(func, binaryen.i32);
    entry.push(m.local.set(fuel, m.i32.const(ITERATIONS_PER_POLL)));
    for (const loop of loops) checkLoop(m, loop, fuel);
  }
  raw._BinaryenFunctionSetBody(func, m.block(null, [...entry, body], results));
}

function parametersOf(m: binaryen.Module): StoppableModule['parameters'] {
  const nameOf = (type: binaryen.Type): ValueType =>
    (['i32', 'i64', 'f32', 'f64'] as const).find((name) => binaryen[name] === type) ?? 'other';
  const exports = Array.from({ length: m.getNumExports() }, (_, index) =>
    binaryen.getExportInfo(m.getExportByIndex(index)),
  );
  return Object.fromEntries(
    exports
      .filter(({ kind }) => kind === binaryen.ExternalFunction)
      .map(({ name, value }) => [
        name,
        binaryen.expandType(binaryen.getFunctionInfo(m.getFunction(value)).params).map(nameOf),
      ]),
  );
}

/** Exports the memory, so that it can be saved, and describes it if it is imported. */
function exposeMemory(m: binaryen.Module): WebAssembly.MemoryDescriptor | undefined {
  if (!m.hasMemory()) return undefined;
  m.addMemoryExport(memoryNameOf(m), HOOKS.memory);
  const { module, initial, max, shared } = m.getMemoryInfo();
  return module ? { initial, maximum: max, shared } : undefined;
}

/** Binaryen tells a memory's name only in the text of an instruction that uses it. */
function memoryNameOf(m: binaryen.Module): string {
  const { memory } = m as unknown as { memory: { size(): binaryen.ExpressionRef } };
  return /\$"?([^\s")]+)/.exec(binaryen.emitText(memory.size()))?.[1] ?? '0';
}

/** `bytes` must be a valid module: binaryen is not built to refuse one politely. */
export async function instrument(bytes: Uint8Array): Promise<StoppableModule> {
  const m = raw.readBinary(bytes, FEATURES);
  try {
    m.setFeatures(FEATURES);
    const stackPointer = findStackPointer(m);
    if (stackPointer) m.addGlobalExport(stackPointer, HOOKS.stackPointer);
    const description = { parameters: parametersOf(m), importedMemory: exposeMemory(m) };
    m.addFunctionImport(HOOKS.poll, HOOKS.module, HOOKS.poll, binaryen.none, binaryen.i32);
    m.addGlobal(CALL_FUEL, binaryen.i32, true, m.i32.const(CALLS_PER_POLL));
    for (let index = 0; index < m.getNumFunctions(); index++) checkFunction(m, m.getFunctionByIndex(index));
    return { ...description, module: await WebAssembly.compile(m.emitBinary() as Uint8Array<ArrayBuffer>) };
  } finally {
    m.dispose();
  }
}
