import { readFile, stat } from 'node:fs/promises';
import { InputError, unreadable } from '../../workers/images/errors.js';
import { withCauses } from '../earlier-causes.js';
import { newProject, type Fingerprint, type Project } from './project.js';
import { headerSchema, storedProjectSchema, VERSION, type StoredProject } from './schema.js';
import { pathResolver } from './stored-paths.js';

/** Far above any real project, and below what would exhaust memory. */
export const MAX_BYTES = 128 << 20;

/** Undefined where there is no such file. Throws an `InputError` for one that cannot be used. */
export async function readProject(path: string): Promise<Project | undefined> {
  const bytes = await readBytes(path);
  if (!bytes) return undefined;
  return fromStored(parse(path, bytes), await pathResolver(path));
}

async function readBytes(path: string): Promise<Buffer | undefined> {
  try {
    const stats = await stat(path);
    if (stats.isFile() && stats.size <= MAX_BYTES) return await readFile(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw unreadable({ path }, error);
  }
  throw new InputError(`${path} is not a Stillstack project`);
}

function parse(path: string, bytes: Buffer): StoredProject {
  const damaged = (cause: string) =>
    new InputError(`${path} is damaged or is not a Stillstack project: ${cause}`);
  try {
    const json: unknown = JSON.parse(decode(bytes));
    const header = headerSchema.safeParse(json);
    if (header.success && header.data.version > VERSION) {
      throw new InputError(
        `${path} was saved by a newer Stillstack (format version ${header.data.version}; ` +
          `this one reads up to ${VERSION}). Update Stillstack to open it.`,
      );
    }
    const stored = storedProjectSchema.safeParse(json);
    // The checksum is of the solve as it was stored, so causes are added only after it has been checked.
    if (stored.success) return withCauses(stored.data);
    const issue = stored.error.issues[0]!;
    throw damaged(`${issue.path.join('.') || 'the whole file'}: ${issue.message}`);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError) throw damaged('it is nested too deeply');
    throw damaged(
      error instanceof SyntaxError ? `it is not complete JSON (${error.message})` : 'it is not UTF-8 text',
    );
  }
}

/** Editors on Windows may add a byte-order mark, or save as UTF-16. */
function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

function fromStored(stored: StoredProject, absolute: (path: string) => string): Project {
  const fingerprints = new Map<string, Fingerprint>();
  const input = (file: { path: string; fingerprint?: Fingerprint }) => {
    const path = absolute(file.path);
    if (file.fingerprint) fingerprints.set(path, file.fingerprint);
    return path;
  };
  const { source, mask, lightFile, solve } = stored;
  return newProject({
    source: source && absolute(source),
    frames: stored.frames.map(({ path, fingerprint, ...frame }) => ({
      path: input({ path, fingerprint }),
      ...frame,
    })),
    lightFile: lightFile && input(lightFile),
    settings: { ...stored.settings, ...(mask && { mask: input(mask) }) },
    exportSettings: { ...stored.exportSettings, existing: 'refuse' },
    kind: stored.kind,
    merge: stored.merge,
    fingerprints,
    solve: solve && {
      key: solve.key,
      frames: solve.frames,
      alignment: solve.alignment,
      checkpoint: solve.checkpoint,
    },
    exports: stored.exports.map((record) => ({ ...record, path: absolute(record.path) })),
  });
}
