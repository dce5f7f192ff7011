/** One end of an ordered channel to another process, carrying whatever structured clone can. */
export interface Link {
  send(message: unknown): void;
  onMessage(listener: (message: unknown) => void): void;
  /** The other process is gone; `reason` is a sentence for people. */
  onClose(listener: (reason: string) => void): void;
}
