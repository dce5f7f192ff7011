import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { valueOf } from '../../messages/outcome.js';
import type { Session } from '../session.js';

export function define(command: Command, session: Session): void {
  command
    .description('rewrite a WebAssembly file ahead of time, so that it can be stopped')
    .argument('<module>', 'a .wasm file')
    .requiredOption('-o, --out <file>', 'the file to write, which is replaced')
    .action(async (module: string, flags: { out: string }) => {
      const request = { file: resolve(module), output: resolve(flags.out) };
      const engine = session.startEngine({ threads: 1 });
      engine.willWriteIn(dirname(request.output));
      valueOf(await engine.start('instrument', request, { signal: session.signal }).outcome);
      session.terminal.note(`Wrote ${request.output}`);
    });
}
