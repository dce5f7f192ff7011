import { attachHeap, createHeap, type Heap } from '../kernels/align.js';
import { Arena } from '../kernels/arena.js';

const MEGABYTE = 2 ** 20;
/** Groups and tiles are bounded in number, so these hold any stack. */
const COMMON_BYTES = 320 * MEGABYTE;
const SCRATCH_BYTES = 28 * MEGABYTE;
const MOST_SCRATCHES = 32;
const FLAG_BYTES = 4 * MOST_SCRATCHES;

/** The memory that the threads of one solve share, as it is sent to them. */
export interface Workspace {
  id: number;
  memory: WebAssembly.Memory;
  scratches: number;
}

let attached: { id: number; heap: Heap } | undefined;

export function createWorkspace(threads: number): { workspace: Workspace; heap: Heap; arena: Arena } {
  const scratches = Math.min(threads, MOST_SCRATCHES);
  const heap = createHeap(COMMON_BYTES + scratches * SCRATCH_BYTES);
  attached = { id: Math.random(), heap };
  return {
    workspace: { id: attached.id, memory: heap.memory, scratches },
    heap,
    arena: new Arena(FLAG_BYTES, COMMON_BYTES),
  };
}

/** Runs `work` with a scratch range that no other thread uses meanwhile. */
export function withScratch(
  { id, memory, scratches }: Workspace,
  work: (heap: Heap, scratch: Arena) => void,
): void {
  if (attached?.id !== id) attached = { id, heap: attachHeap(memory) };
  const { heap } = attached;
  let slot = 0;
  while (Atomics.compareExchange(heap.ints, slot, 0, 1) !== 0) slot = (slot + 1) % scratches;
  try {
    const start = COMMON_BYTES + slot * SCRATCH_BYTES;
    work(heap, new Arena(start, start + SCRATCH_BYTES));
  } finally {
    Atomics.store(heap.ints, slot, 0);
  }
}

/** Drops this thread's hold on the last workspace. */
export function detachWorkspace(): void {
  attached = undefined;
}
