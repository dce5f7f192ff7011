import binaryen from 'binaryen';

type Expression = binaryen.ExpressionRef;

/** What binaryen has but its types leave out or get wrong. */
export const raw = binaryen as unknown as Record<`${string}Id`, number> & {
  _BinaryenLoopSetBody(loop: Expression, body: Expression): void;
  _BinaryenFunctionSetBody(func: binaryen.FunctionRef, body: Expression): void;
  _BinaryenFunctionAddVar(func: binaryen.FunctionRef, type: binaryen.Type): number;
  getSideEffects(expression: Expression, module: binaryen.Module): number;
  readBinary(bytes: Uint8Array, features: binaryen.Features): binaryen.Module;
  Loop: { setName(loop: Expression, name: string): void };
};

/** Binaryen has no visitor in JavaScript. These are the fields that hold each kind's operands. */
const KINDS_BY_FIELDS = {
  '': 'Nop Unreachable Const LocalGet GlobalGet MemorySize TableSize DataDrop AtomicFence RefNull RefFunc Pop Rethrow',
  value: 'LocalSet GlobalSet Unary Drop Return RefIsNull',
  children: 'Block',
  body: 'Loop',
  'body catchBodies': 'Try',
  'condition ifTrue ifFalse': 'If Select',
  'condition value': 'Break Switch',
  operands: 'Call Throw TupleMake',
  'target operands': 'CallIndirect',
  tuple: 'TupleExtract',
  'left right': 'Binary SIMDShuffle',
  ptr: 'Load SIMDLoad',
  'ptr value': 'Store AtomicRMW',
  'ptr expected replacement': 'AtomicCmpxchg',
  'ptr expected timeout': 'AtomicWait',
  'ptr notifyCount': 'AtomicNotify',
  'ptr vec': 'SIMDLoadStoreLane',
  vec: 'SIMDExtract',
  'vec value': 'SIMDReplace',
  'vec shift': 'SIMDShift',
  'a b c': 'SIMDTernary',
  delta: 'MemoryGrow',
  'dest offset size': 'MemoryInit',
  'dest source size': 'MemoryCopy',
  'dest value size': 'MemoryFill',
  index: 'TableGet',
  'index value': 'TableSet',
  'value delta': 'TableGrow',
};

const OPERAND_FIELDS = new Map(
  Object.entries(KINDS_BY_FIELDS).flatMap(([fields, kinds]) =>
    kinds.split(' ').map((kind) => [raw[`${kind}Id`], fields.split(' ').filter(Boolean)] as const),
  ),
);

/** An instruction that is not listed above is harmless, unless it hides a loop or a call. */
function requireStraight(expression: Expression): void {
  const text = binaryen.emitText(expression);
  if (!/\((loop|call|return_call)/.test(text)) return;
  throw new WebAssembly.CompileError(`The instruction ${/[\w.]+/.exec(text)} cannot be made stoppable`);
}

/** Every expression under `root`, each before its operands. */
export function* expressionsIn(root: Expression): Generator<[Expression, binaryen.ExpressionIds]> {
  for (const pending = [root]; pending.length > 0;) {
    const expression = pending.pop()!;
    const kind = binaryen.getExpressionId(expression);
    yield [expression, kind];
    const fields = OPERAND_FIELDS.get(kind);
    if (!fields) requireStraight(expression);
    if (!fields?.length) continue;
    const info = binaryen.getExpressionInfo(expression) as unknown as Record<
      string,
      Expression | Expression[]
    >;
    for (const operand of fields.flatMap((field) => info[field]!)) if (operand) pending.push(operand);
  }
}
