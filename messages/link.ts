/** One end of an ordered channel to another process, carrying whatever structured clone can. */
export interface Link {
  send(message: unknown): void;
  onMessage(listener: (message: unknown) => void): void;
  /** The other process is gone; `reason` is a sentence for people. */
  onClose(listener: (reason: string) => void): void;
}

/** A process that runs the engine's entry. */
export interface EngineProcess extends Link {
  /** Ends the process at once, even inside a codec; `onClose` tells when it is gone. */
  kill(): void;
}
