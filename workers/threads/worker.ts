// What every thread does: it runs the tasks that the supervisor assigns, one at a time.
import { platform } from '#threads-platform';
import { awaitAnswer } from './answers.js';
import { pacedSender } from './backlog.js';
import { loadPart, missingFor } from './built-in.js';
import { closeLeftovers, context, deliver, endWork } from './context.js';
import { decodeThrown, encodeThrown, isStopped } from './errors.js';
import { joinSiblings } from './helper.js';
import { Inbox } from './inbox.js';
import { load, resolve } from './modules.js';
import { pack, release, STATE, unpack } from './packet.js';
import { findBells, markDead, now } from './parking.js';
import type { Home } from './platform/contract.js';
import { Board, Desk, IDLE, YIELDED } from './protocol.js';
import type { Assignment, LoopOffer, Order, Request, WorkerSettings } from './protocol.js';
import { spinner } from './spin.js';
import { isGenerator, step } from './step.js';
import { stopBecause, tokenFrom, type Token } from './token.js';
import { WorkerEnd } from './wire.js';

const MAX_WITHOUT_TURN_MS = 2;
/** A look takes about 1 ms, and a stop should be heard well within 50. */
const SEAL_INTERVAL_MS = 20;

interface Running {
  id: number;
  token: Token;
  seal?: string;
  sealSeenAt: number;
}

let home: Home;
let settings: WorkerSettings;
let line: WorkerEnd;
let inbox: Inbox | undefined;
let sendCallback: (request: Request) => void;
let takeOffer: ((offer: LoopOffer) => void) | undefined;
let running: Running | undefined;
const spinForOrder = spinner();
/** When an order last came by way of the event loop. */
let turnedAt = 0;
let ordersSeen = 0;

const send = (request: Request) => line.post(request);

function callback(id: number, index: number, answers = false) {
  return (...args: unknown[]) => {
    if (running?.id !== id) throw new Error('This callback was released when its task ended');
    const call = (answerTo?: number) =>
      sendCallback({ type: 'forward', mail: { type: 'callback', id, index, args: pack(args), answerTo } });
    return answers ? awaitAnswer(running.token, call) : call();
  };
}

function startClock(task: Running, runTimeoutMs: number): void {
  const { flags, deadline: outer } = task.token[STATE];
  const deadline = Math.min(outer, now() + runTimeoutMs);
  context.token = task.token = tokenFrom({ flags, deadline });
  send({ type: 'deadline', deadline });
}

/** Node's own calls wrap the reason of an abort in an error of theirs. */
const unwrapStop = (error: unknown) =>
  error instanceof Error && error.name === 'AbortError' && isStopped(error.cause) ? error.cause : error;

async function run(assignment: Assignment): Promise<void> {
  const { id, target, args, reportYields, runTimeoutMs, seal } = assignment;
  const task = (running = { id, token: tokenFrom(assignment.token), seal, sealSeenAt: seal ? now() : 0 });
  context.token = task.token;
  context.taskName = assignment.name;
  // The supervisor does this too, but it may be blocked on the other end of a channel.
  for (const lease of assignment.leases) context.leftovers.add(() => release(lease));
  try {
    let result;
    try {
      for (const part of missingFor({ urls: [target.url], args })) await loadPart(part);
      if (runTimeoutMs !== undefined) startClock(task, runTimeoutMs);
      task.token.check();
      result = resolve(target)(
        ...(unpack(args, (index, answers) => callback(id, index, answers)) as unknown[]),
      );
      if (typeof result === 'object') result = await result;
      if (isGenerator(result))
        result = await step(result, task.token, reportYields ? callback(id, YIELDED) : undefined);
    } finally {
      running = context.taskName = undefined;
      if (assignment.lasting) context.leftovers.clear();
      endWork();
      ordersSeen = Atomics.load(settings.desk, Desk.orders);
      Atomics.store(settings.desk, Desk.activity, IDLE);
      Atomics.add(settings.pool.board, Board.vacancies, 1);
    }
    send({ type: 'finished', ending: { result: pack(result) } });
  } catch (error) {
    send({ type: 'finished', ending: { thrown: encodeThrown(unwrapStop(error)) } });
  }
  // Not before the stack has unwound: it would grow with each task, and keep their arguments alive.
  if (home.take) void Promise.resolve().then(awaitNextOrder);
}

/** The next task often follows at once, and the event loop is the slower way to get it. That must turn too. */
function awaitNextOrder(): void {
  if (now() - turnedAt > MAX_WITHOUT_TURN_MS) return;
  if (spinForOrder(() => Atomics.load(settings.desk, Desk.orders) !== ordersSeen)) readMail([]);
}

function obey(message: unknown): void {
  const order = line.read(message as Order);
  if (order.type === 'run') home.runAs(order.id, () => void run(order));
  else if (order.type === 'exit') home.exit(0);
  else if (order.type === 'offer') takeOffer?.(order.offer);
  else if (order.type === 'bundle') inbox!.openBundle(order.letters);
  else if (order.type === 'stop') {
    if (running?.id === order.id) stopBecause(running.token, decodeThrown(order.reason));
  } else deliver(order);
}

function readMail(needed: number[], catchUp?: boolean): void {
  inbox?.read(needed, catchUp);
  for (let taken; (taken = home.take?.());) obey(taken.message);
}

function lookForStop(): void {
  const task = running;
  if (!task?.seal || now() - task.sealSeenAt < SEAL_INTERVAL_MS) return;
  const broken = platform.seals!.isBroken(task.seal);
  task.sealSeenAt = broken ? Infinity : now();
  if (broken) task.token.stop();
}

/** A task that throws outside its own call may never end, so it goes down with its thread. No other task does. */
function hearUncaught(error: unknown, culprit: number | undefined): void {
  // What a stop has cut short is often not awaited, and is no fault.
  if (isStopped(unwrapStop(error))) return;
  const fatal = running !== undefined && running.id === culprit;
  send({ type: 'uncaught', thrown: encodeThrown(error), fatal });
  if (fatal) home.exit(1);
}

export async function serve(given: Home): Promise<void> {
  home = given;
  settings = home.data as WorkerSettings;
  line = new WorkerEnd(home);
  sendCallback = pacedSender(settings.desk, send);
  if (!home.take && platform.hasSharedMemory) inbox = new Inbox(settings.desk, send);
  findBells();
  home.onUncaught(hearUncaught);
  home.onExit?.(() => {
    closeLeftovers();
    markDead(platform.threadId);
  });
  context.link = { send, readMail, lookForStop };
  if (!settings.solo) context.pool = settings.pool;
  try {
    await Promise.all(settings.preload.map(load));
    if (settings.pool.threads > 1 && platform.hasSharedMemory) takeOffer = joinSiblings(settings, send);
    send({ type: 'online' });
    home.listen((message) => {
      turnedAt = now();
      obey(message);
    });
  } catch (error) {
    send({ type: 'broken', thrown: encodeThrown(error) });
  }
}
