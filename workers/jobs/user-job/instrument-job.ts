import { readFile } from 'node:fs/promises';
import { InputError, systemCause } from '../../images/errors.js';
import { findInput } from '../../images/same-file.js';
import { writeAtomically } from '../../images/write-atomically.js';
import { defineModule } from '../../threads/modules.js';
import { instrument } from '../../threads/wasm/instrument.js';
import type { JobContext } from '../job-context.js';
import type { InstrumentRequest } from '../../../messages/run.js';

const tasks = defineModule<typeof import('./instrument-job.js')>(new URL(import.meta.url));

export async function instrumentFile({ file, output }: InstrumentRequest): Promise<void> {
  if (await findInput([output], [file])) throw new InputError(`Cannot write ${output}: that is the original`);
  const bytes = await readFile(file)
    .then(instrument)
    .catch((cause) => {
      throw new InputError(`Cannot instrument ${file}: ${systemCause(cause) ?? cause.message}`, { cause });
    });
  await writeAtomically(output, bytes);
}

/** Writes a copy of a WebAssembly file that can be stopped. */
export async function instrumentJob({ pool, token }: JobContext, request: InstrumentRequest): Promise<void> {
  await pool.spawn(tasks.instrumentFile, [request], { token });
}
