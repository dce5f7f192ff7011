/** A value type as it is encoded: one byte, or more for a typed reference. */
export type Type = number[];

export const unsupported = (what: string) =>
  new WebAssembly.CompileError(`The module cannot be made stoppable: it has ${what}`);

/** Reads WebAssembly's binary format. */
export class Reader {
  readonly bytes: Uint8Array;
  at: number;

  constructor(bytes: Uint8Array, at = 0) {
    this.bytes = bytes;
    this.at = at;
  }

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  peek(): number {
    return this.bytes[this.at]!;
  }

  byte(): number {
    return this.bytes[this.at++]!;
  }

  unsigned(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }

  signed(): number {
    const start = this.at;
    const value = this.unsigned();
    return this.bytes[this.at - 1]! & 64 ? value - 128 ** (this.at - start) : value;
  }

  skipNumber(): void {
    while (this.byte() & 128);
  }

  /** Bytes that follow their count. */
  sized(): Uint8Array {
    const length = this.unsigned();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  name(): string {
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(this.sized());
  }

  list<Item>(read: () => Item): Item[] {
    return Array.from({ length: this.unsigned() }, read);
  }

  /** Also skips a block's type, which may be an index. */
  skipType(): void {
    if (this.peek() === 0x63 || this.peek() === 0x64) this.at++;
    this.skipNumber();
  }

  type(): Type {
    const start = this.at;
    this.skipType();
    return [...this.bytes.subarray(start, this.at)];
  }
}
