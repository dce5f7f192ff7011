import { type ByteSource, openFile, stampOf } from '../images/byte-source.js';

/** A file of pages stays open this long after a page, since the task for the next one mostly follows at once. */
const LINGER_MS = 100;

interface Held {
  file: ReturnType<typeof openFile>;
  users: number;
  closing?: NodeJS.Timeout;
}

const held = new Map<string, Held>();

/** Lends this thread's open file to `work`. One that has changed on disk is opened anew. */
export async function withOpenFile<Value>(
  path: string,
  hasPages: boolean,
  work: (file: ByteSource & { stamp: string }) => Promise<Value>,
): Promise<Value> {
  const known = held.get(path);
  const own = known && known.file.stamp === stampOf(path) ? known : { file: openFile(path), users: 0 };
  const close = () => {
    if (held.get(path) === own) held.delete(path);
    own.file.close();
  };
  held.set(path, own);
  clearTimeout(own.closing);
  own.users++;
  try {
    return await work(own.file);
  } finally {
    if (--own.users === 0) {
      if (hasPages) own.closing = setTimeout(close, LINGER_MS).unref();
      else close();
    }
  }
}
