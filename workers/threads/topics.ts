// Carries a broadcast's events: straight between threads in Node, and through the supervisor in a browser.
import { platform } from '#threads-platform';
import { context, newId } from './context.js';
import { decodeThrown } from './errors.js';
import type { Packet } from './packet.js';
import { bellFor, ring } from './parking.js';
import type { Reply } from './protocol.js';
import { send } from './supervisor.js';

interface Tuning {
  /** Rings when there may be an event. */
  bell: number;
  /** Passes on what has arrived, without the event loop. */
  flush(): void;
  close(): void;
}

const nameOf = (topic: number) => `stillstack.threads.${topic}`;

/** Whether this thread has emitted something that may not have reached its own listeners. */
let hasEmitted = false;

export function publish(topic: number, { value, origins }: Packet): void {
  const event = { value, origins };
  const line = platform.openPartyLine?.(nameOf(topic));
  try {
    if (line) line.post(event);
    else send({ type: 'emit', topic, event: context.link ? event : structuredClone(event) });
  } finally {
    line?.close();
  }
  hasEmitted = true;
  ring(bellFor(topic));
}

export function tuneIn(topic: number, hear: (event: Packet) => void): Tuning {
  const line = platform.openPartyLine?.(nameOf(topic), (event) => hear(event as Packet));
  if (!line) return tuneInByMail(topic, hear);
  let closed = false;
  return {
    bell: bellFor(topic),
    flush() {
      for (let taken; !closed && (taken = line.take());) hear(taken.message as Packet);
    },
    close: () => ((closed = true), line.close()),
  };
}

function tuneInByMail(topic: number, hear: (event: Packet) => void): Tuning {
  const id = newId();
  const arrived: Reply[] = [];
  const passOn = () => {
    for (let reply; (reply = arrived.shift());) {
      if (reply.type === 'undeliverable') throw decodeThrown(reply.thrown);
      if (reply.type === 'callback') hear(reply.args);
    }
  };
  const readMail = (catchUp: boolean) => platform.hasSharedMemory && context.link?.readMail([id], catchUp);
  context.recipients.set(id, (reply) => {
    arrived.push(reply);
    queueMicrotask(passOn);
  });
  send({ type: 'listen', id, topic });
  // An event that another thread emits from now on must not overtake that request.
  readMail(true);
  return {
    bell: bellFor(platform.threadId),
    flush() {
      readMail(hasEmitted);
      hasEmitted = false;
      passOn();
    },
    close() {
      arrived.length = 0;
      if (context.recipients.delete(id)) send({ type: 'unlisten', id });
    },
  };
}
