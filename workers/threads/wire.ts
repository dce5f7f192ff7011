// Cloning the names of fields would be a fifth of a short task's round trip, so its two messages go as arrays.
import type { Lease, Packet } from './packet.js';
import type { Port } from './platform/contract.js';
import { transferOf, type Order, type Request, type TokenState } from './protocol.js';

type FlatResult = [Packet['value'], Packet['transfer'], Packet['origins']];
type FlatAssignment = [
  id: number,
  url: string,
  exported: string,
  value: Packet['value'],
  origins: Packet['origins'],
  /** Only an offset, if it is in the same buffer as the last task's. */
  ownFlags: Int32Array | number,
  inheritedFlags: Int32Array[],
  deadline: number,
  name: string,
  reportYields: boolean,
  leases: Lease[],
  lasting: boolean | undefined,
  runTimeoutMs: number | undefined,
  seal: string | undefined,
];

/** The supervisor's end of the line to a thread. */
export class SupervisorEnd {
  #slab?: ArrayBufferLike;

  constructor(private readonly port: Port) {}

  post(order: Order): void {
    if (order.type !== 'run') return this.port.postMessage(order, transferOf(order));
    const { id, target, args, token, name, reportYields, leases, lasting, runTimeoutMs, seal } = order;
    const own = token.flags[0];
    const ownFlags = own.buffer === this.#slab ? own.byteOffset : own;
    // prettier-ignore
    const flat: FlatAssignment = [
      id, target.url, target.name, args.value, args.origins, ownFlags, token.flags.slice(1), token.deadline,
      name, reportYields, leases, lasting, runTimeoutMs, seal,
    ];
    this.port.postMessage(flat, args.transfer);
    this.#slab = own.buffer;
  }

  read(message: Request | FlatResult): Request {
    if (!Array.isArray(message)) return message;
    const [value, transfer, origins] = message;
    return { type: 'finished', ending: { result: { value, transfer, origins } } };
  }
}

export class WorkerEnd {
  #slab?: ArrayBufferLike;

  constructor(private readonly port: Port) {}

  post(request: Request): void {
    if (request.type !== 'finished' || 'thrown' in request.ending) {
      return this.port.postMessage(request, transferOf(request));
    }
    const { value, transfer, origins } = request.ending.result;
    this.port.postMessage([value, transfer, origins] satisfies FlatResult, transfer);
  }

  read(message: Order | FlatAssignment): Order {
    if (!Array.isArray(message)) return message;
    // prettier-ignore
    const [
      id, url, exported, value, origins, own, inherited, deadline,
      name, reportYields, leases, lasting, runTimeoutMs, seal,
    ] = message;
    const ownFlags = typeof own === 'number' ? new Int32Array(this.#slab!, own, 1) : own;
    this.#slab = ownFlags.buffer;
    const token: TokenState = { flags: [ownFlags, ...inherited], deadline };
    const target = { url, name: exported };
    const args = { value, origins };
    return { type: 'run', id, target, args, token, name, reportYields, leases, lasting, runTimeoutMs, seal };
  }
}
