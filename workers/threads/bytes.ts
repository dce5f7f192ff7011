// Channels and stores keep their values as bytes in shared memory, where they survive any thread.
import { Deserializer, Serializer } from 'node:v8';
import { pack } from './packet.js';

export function toBytes(value: unknown): Uint8Array {
  if (pack(value).origins)
    throw new TypeError('Tokens, locks and the like travel only in the arguments of a task');
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return serializer.releaseBuffer();
}

export function fromBytes(bytes: Uint8Array): unknown {
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}
