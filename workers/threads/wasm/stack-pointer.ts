import binaryen from 'binaryen';
import { raw } from './expressions.js';

/** Below any stack: linkers and AssemblyScript leave the first kilobyte, or put the stack's far end there. */
const LOWEST_TOP = 1024;

const isNamedSo = ({ name, base }: binaryen.GlobalInfo) => /(^|\/)__stack_pointer$/.test(base || name);

function couldBeStackPointer({ mutable, type, init }: binaryen.GlobalInfo): boolean {
  if (!mutable || type !== binaryen.i32 || !init || binaryen.getExpressionId(init) !== binaryen.ConstId)
    return false;
  return ((binaryen.getExpressionInfo(init) as binaryen.ConstInfo).value as number) >>> 0 >= LOWEST_TOP;
}

/** Each function's code on one line, with the temporaries of an unoptimised build folded away. */
function* tidiedFunctions(module: binaryen.Module): Generator<string> {
  const copy = raw.readBinary(module.emitBinary(), module.getFeatures());
  try {
    for (let index = 0; index < copy.getNumFunctions(); index++) {
      const { name, body } = binaryen.getFunctionInfo(copy.getFunctionByIndex(index));
      if (!body || !(raw.getSideEffects(body, copy) & binaryen.SideEffects.WritesGlobal)) continue;
      copy.runPassesOnFunction(name, ['simplify-locals']);
      yield binaryen.emitText(binaryen.getFunctionInfo(copy.getFunction(name)).body).replace(/\s+/g, '');
    }
  } finally {
    copy.dispose();
  }
}

/** Whether a function opens a frame on a global, in LLVM's way or in AssemblyScript's. */
function opensFrame(code: string, index: number, isFirst: boolean, isLast: boolean): boolean {
  const global = String.raw`\$global\$${index}`;
  const moved = (how: string, by: string) =>
    String.raw`\(i32\.${how}\(global\.get${global}\)\(i32\.const${by}\)\)`;
  const set = String.raw`\(global\.set${global}`;
  // LLVM keeps the frame's address in a local.
  const llvm = new RegExp(
    String.raw`\(local\.(?:tee|set)\$\d+${moved('(?:sub|add)', String.raw`(-?\d+)`)}`,
  ).exec(code);
  if (isFirst && llvm && Number(llvm[1]) % 16 === 0 && new RegExp(String.raw`${set}\(`).test(code))
    return true;
  const opened = new RegExp(set + moved('sub', String.raw`(\d+)`)).exec(code)?.[1];
  return isLast && Number(opened) % 4 === 0 && new RegExp(set + moved('add', opened!)).test(code);
}

/**
 * The global that points into the module's own stack in memory. Without names, LLVM's is the first global and
 * AssemblyScript's the last, and each is known by the way functions open their frames.
 */
export function findStackPointer(module: binaryen.Module): string | undefined {
  const globals = Array.from({ length: module.getNumGlobals() }, (_, index) =>
    binaryen.getGlobalInfo(module.getGlobalByIndex(index)),
  );
  const named = globals.find((global) => global.mutable && isNamedSo(global));
  if (named) return named.name;
  const defined = globals.filter(({ init }) => init);
  const last = defined.length - 1;
  const suspects = [...new Set([0, last])].filter(
    (index) => defined[index] && couldBeStackPointer(defined[index]),
  );
  if (suspects.length === 0) return undefined;
  for (const code of tidiedFunctions(module)) {
    const found = suspects.find((index) => opensFrame(code, index, index === 0, index === last));
    if (found !== undefined) return defined[found]!.name;
  }
  return undefined;
}
