// A module's standard streams. Node's WASI would write them to the engine's own, where no window sees them.
import { StringDecoder } from 'node:string_decoder';
import type { Report } from '../../../../messages/events.js';
import type { OutputEvent } from '../../../../messages/run.js';
import { type Calls, ERRNO, type GuestMemory } from './calls.js';

const LONGEST_LINE = 65_536;
const FILE_TYPE = { unknown: 0, terminal: 2 };
/** To read, to write and to poll. Without the right to seek, a C library takes a device for a terminal. */
const STREAM_RIGHTS = 0x8000042n;

interface Stream {
  isTerminal: boolean;
  /** Absent on standard input. */
  write?(bytes: Buffer): void;
  end?(): void;
}

function lineStream(onLine: (line: string) => void): Stream {
  const decoder = new StringDecoder();
  let unfinished = '';
  const flush = () => {
    if (unfinished) onLine(unfinished);
    unfinished = '';
  };
  return {
    isTerminal: true,
    write(bytes) {
      const lines = (unfinished + decoder.write(bytes)).split(/\r?\n/);
      unfinished = lines.pop()!;
      lines.forEach((line) => onLine(line));
      if (unfinished.length > LONGEST_LINE) flush();
    },
    end() {
      unfinished += decoder.end();
      flush();
    },
  };
}

/** `end` hands over the last lines, which may lack their line breaks. */
export function streamCalls(system: Calls, memory: GuestMemory, report: Report, rawOutput: boolean) {
  const print = (stdout: OutputEvent['stdout'], text = '') =>
    report({ type: 'log', level: 'info', text, stdout } as OutputEvent);
  const all: Stream[] = [
    { isTerminal: false },
    rawOutput
      ? { isTerminal: false, write: (bytes) => print(new Uint8Array(bytes)) }
      : lineStream((line) => print('line', line)),
    // Not a terminal, so that it gets no colours. It is unbuffered anyway.
    { ...lineStream((text) => report({ type: 'log', level: 'info', text })), isTerminal: false },
  ];
  const open = new Map(all.entries());
  let hasRead = false;

  const calls: Calls = {
    fd_write(descriptor, list, count, written) {
      const write = open.get(descriptor)?.write;
      if (!write) return system.fd_write!(descriptor, list, count, written);
      const parts = Array.from({ length: count }, (_, index) => {
        const entry = memory.bytes(list + 8 * index, 8);
        return memory.bytes(entry.readUInt32LE(0), entry.readUInt32LE(4));
      });
      const bytes = Buffer.concat(parts);
      write(bytes);
      memory.bytes(written, 4).writeUInt32LE(bytes.length);
      return ERRNO.success;
    },
    fd_read(...args) {
      if (open.get(args[0]!) === all[0] && !hasRead) {
        hasRead = true;
        const text = 'The job reads standard input, which is empty for a job. Give it a file in a folder';
        report({ type: 'log', level: 'warning', text });
      }
      return system.fd_read!(...args);
    },
    fd_fdstat_get(descriptor, address) {
      const stream = open.get(descriptor);
      if (!stream) return system.fd_fdstat_get!(descriptor, address);
      const status = memory.bytes(address, 24).fill(0);
      status[0] = stream.isTerminal ? FILE_TYPE.terminal : FILE_TYPE.unknown;
      status.writeBigUInt64LE(STREAM_RIGHTS, 8);
      return ERRNO.success;
    },
    fd_close(descriptor) {
      open.delete(descriptor);
      return system.fd_close!(descriptor);
    },
    fd_renumber(from, to) {
      const errno = system.fd_renumber!(from, to);
      if (errno !== ERRNO.success) return errno;
      const stream = open.get(from);
      open.delete(from);
      void (stream ? open.set(to, stream) : open.delete(to));
      return errno;
    },
  };
  return { calls, end: () => all.forEach((stream) => stream.end?.()) };
}
