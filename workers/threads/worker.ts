// The entry point of every thread.
import {
  BroadcastChannel,
  parentPort,
  receiveMessageOnPort,
  threadId,
  workerData,
} from 'node:worker_threads';
import { closeLeftovers, context, deliver, endWork, threadOf } from './context.js';
import { encodeThrown } from './errors.js';
import { helpWith, isOpen, nextOffer } from './loop.js';
import { isLoaded, load, resolve } from './modules.js';
import { missingModules, pack, release, unpack, type Packet } from './packet.js';
import { bellFor, markDead, now, park, ringsOf } from './parking.js';
import { Board, Desk, IDLE, MAX_BACKLOG, YIELDED } from './protocol.js';
import type { Assignment, LoopOffer, Order, Request, WorkerSettings } from './protocol.js';
import { spinner } from './spin.js';
import { isGenerator, step } from './step.js';
import { tokenFrom } from './token.js';
import { WorkerEnd } from './wire.js';

const MAX_BACKLOG_WAIT_MS = 1000;
const MAX_WITHOUT_TURN_MS = 2;

const { pool, desk, preload, solo } = workerData as WorkerSettings;
const port = parentPort!;
const line = new WorkerEnd(port);
const [spinForOffer, spinForOrder] = [spinner(), spinner()];
let runningId: number | undefined;
/** When an order last came by way of the event loop. */
let turnedAt = 0;
let ordersSeen = 0;

const send = (request: Request) => line.post(request);

const modulesToLoad = ({ urls, args }: { urls: string[]; args: Packet }) =>
  [...urls, ...missingModules(args)].filter((url) => !isLoaded(url));

/** A flood of callbacks must not keep it from hearing of a stop. But it may be blocked, so not for ever. */
function letSupervisorCatchUp(): void {
  const backlog = () => Atomics.load(desk, Desk.backlog);
  if (backlog() !== MAX_BACKLOG) return;
  const bell = bellFor(threadId);
  const until = now() + MAX_BACKLOG_WAIT_MS;
  for (let rings = ringsOf(bell); backlog() > MAX_BACKLOG / 2 && now() < until; rings = ringsOf(bell)) {
    park(bell, rings, until);
  }
}

function callback(id: number, index: number) {
  return (...args: unknown[]) => {
    if (runningId !== id) throw new Error('This callback was released when its task ended');
    letSupervisorCatchUp();
    send({ type: 'forward', mail: { type: 'callback', id, index, args: pack(args) } });
    Atomics.add(desk, Desk.backlog, 1);
  };
}

async function run(assignment: Assignment): Promise<void> {
  const { id, target, args, reportYields } = assignment;
  const token = (context.token = tokenFrom(assignment.token));
  context.taskName = assignment.name;
  runningId = id;
  // The supervisor does this too, but it may be blocked on the other end of a channel.
  for (const lease of assignment.leases) context.leftovers.add(() => release(lease));
  try {
    let result;
    try {
      for (const url of modulesToLoad({ urls: [target.url], args })) await load(url);
      token.check();
      result = resolve(target)(...(unpack(args, (index) => callback(id, index)) as unknown[]));
      if (typeof result === 'object') result = await result;
      if (isGenerator(result))
        result = await step(result, token, reportYields ? callback(id, YIELDED) : undefined);
    } finally {
      runningId = context.taskName = undefined;
      if (assignment.lasting) context.leftovers.clear();
      endWork();
      ordersSeen = Atomics.load(desk, Desk.orders);
      Atomics.store(desk, Desk.activity, IDLE);
      Atomics.add(pool.board, Board.vacancies, 1);
    }
    send({ type: 'finished', ending: { result: pack(result) } });
  } catch (error) {
    send({ type: 'finished', ending: { thrown: encodeThrown(error) } });
  }
  // Not before the stack has unwound: it would grow with each task, and keep their arguments alive.
  void Promise.resolve().then(awaitNextOrder);
}

/** The next task often follows at once, and the event loop is the slower way to get it. That must turn too. */
function awaitNextOrder(): void {
  if (now() - turnedAt > MAX_WITHOUT_TURN_MS) return;
  if (spinForOrder(() => Atomics.load(desk, Desk.orders) !== ordersSeen)) readMail();
}

const isWanted = () => Atomics.load(desk, Desk.wanted) === 1;

function consider(offer: LoopOffer): void {
  if (!isOpen(offer)) return;
  const missing = modulesToLoad(offer);
  if (missing.length > 0) {
    // If a module will not load here, the caller does the work alone.
    Promise.all(missing.map(load)).then(
      () => consider(offer),
      () => {},
    );
  } else if (!isWanted() && Atomics.compareExchange(desk, Desk.activity, IDLE, threadOf(offer.id)) === IDLE) {
    helpWith(offer, pool, isWanted);
    Atomics.store(desk, Desk.activity, IDLE);
    if (isWanted()) send({ type: 'left-loop' });
  }
}

/** Loops tend to come in quick succession, so look out for the next before going back to sleep. */
function helpWhileOffered(first: LoopOffer): void {
  const isFree = () => !isWanted() && Atomics.load(desk, Desk.activity) === IDLE;
  for (let offer: LoopOffer | undefined = first; offer;) {
    consider(offer);
    if (!isFree() || modulesToLoad(offer).length > 0) return;
    const offers = Atomics.load(pool.board, Board.offers);
    offer = nextOffer();
    if (offer) continue;
    spinForOffer(() => Atomics.load(pool.board, Board.offers) !== offers);
    offer = nextOffer();
  }
}

function obey(message: Order): void {
  const order = line.read(message);
  if (order.type === 'run') void run(order);
  else if (order.type === 'exit') process.exit();
  else deliver(order);
}

function readMail(): void {
  for (let received; (received = receiveMessageOnPort(port));) obey(received.message);
}

async function start(): Promise<void> {
  try {
    await Promise.all(preload.map(load));
    if (pool.threads > 1) {
      context.siblings = new BroadcastChannel(`stillstack.threads.${pool.id}`);
      context.siblings.onmessage = ({ data }) => helpWhileOffered(data);
      Atomics.add(pool.board, Board.vacancies, 1);
    }
    send({ type: 'online' });
    port.on('message', (message) => {
      turnedAt = now();
      obey(message);
    });
  } catch (error) {
    send({ type: 'broken', thrown: encodeThrown(error) });
  }
}

process.on('exit', () => {
  closeLeftovers();
  markDead(threadId);
});
context.link = { send, readMail };
if (!solo) context.pool = pool;
void start();
