import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { ByteSource } from '../byte-source.js';

/** libheif's C functions, and the memory that their pointers refer to. */
interface Library {
  HEAPU8: Uint8Array;
  [name: `_${string}`]: (...values: number[]) => number;
}

/** The main image of a HEIF file. Nothing needs freeing: the instance is dropped whole after use. */
export class HeifImage {
  readonly #library: Library;
  readonly handle: number;

  constructor(file: ByteSource) {
    const require = createRequire(import.meta.url);
    const wasmBinary = readFileSync(require.resolve('libheif-js/libheif-wasm/libheif.wasm'));
    this.#library = require('libheif-js/libheif-wasm/libheif.js')({ wasmBinary });
    const content = this.allocate(file.size);
    file.readInto(this.bytes(content, file.size), 0);
    const context = this.call('context_alloc');
    this.attempt('context_read_from_memory_without_copy', context, content, file.size, 0);
    this.handle = this.output((result) => this.attempt('context_get_primary_image_handle', context, result));
  }

  allocate(length: number): number {
    return this.#library._malloc!(length);
  }

  /** Valid until the next call. */
  bytes(address: number, length: number): Buffer {
    return Buffer.from(this.#library.HEAPU8.buffer, address, length);
  }

  call(name: string, ...values: number[]): number {
    return this.#library[`_heif_${name}`]!(...values);
  }

  /** Calls a function that returns a `heif_error`, and throws that. */
  attempt(name: string, ...values: number[]): void {
    const error = this.allocate(12);
    this.call(name, error, ...values);
    if (this.bytes(error, 4).readInt32LE() === 0) return;
    const message = this.bytes(error, 12).readUInt32LE(8);
    throw new Error(this.bytes(message, this.#library.HEAPU8.indexOf(0, message) - message).toString());
  }

  /** The number that `fill` has libheif store at an address. */
  output(fill: (address: number) => void): number {
    const address = this.allocate(4);
    fill(address);
    return this.bytes(address, 4).readUInt32LE();
  }

  /** A copy of the block that `fill` has libheif store at an address. */
  block(length: number, fill: (address: number) => void): Buffer {
    const address = this.allocate(length);
    fill(address);
    return Buffer.from(this.bytes(address, length));
  }
}
