import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { hasLook } from '../../messages/look.js';
import { holdsFields } from '../../messages/field.js';
import { OutputError } from '../../workers/images/errors.js';
import { removeLeftovers, writeAtomically } from '../../workers/images/write-atomically.js';
import { digest } from './digest.js';
import { inputFiles, type Project } from './project.js';
import { MAX_BYTES, readProject } from './read.js';
import { FORMAT, solveSchema, storedProjectSchema, type StoredProject } from './schema.js';
import { pathStorer } from './stored-paths.js';

/** Writes the whole project or nothing, and never over a file that is not a project it can read. */
export async function saveProject(path: string, project: Project): Promise<void> {
  await write(path, project);
}

/** `lastText` is what was written there before, which need not be validated again. */
async function write(path: string, project: Project, lastText?: string): Promise<string> {
  const untouched = lastText !== undefined && lastText === (await readFile(path, 'utf8').catch(() => ''));
  const earlier = untouched ? undefined : await readProject(path);
  const text = await format(path, project);
  await removeLeftovers(dirname(path));
  const stored = untouched ? lastText : earlier && (await format(path, earlier));
  if (stored !== text) await writeAtomically(path, text);
  return text;
}

/** Saves in the background, one write at a time. Of the projects that wait, only the newest is written. */
export class ProjectSaver {
  #text?: string;
  #waiting?: Project;
  #writing?: Promise<void>;

  constructor(
    private readonly path: string,
    private readonly onError: (error: unknown) => void,
    private readonly beforeWriting?: () => Promise<void>,
  ) {}

  save(project: Project): void {
    this.#waiting = project;
    this.#writing ??= this.#writeAll();
  }

  /** Resolves once every save so far is on disk or has been reported to `onError`. */
  async flush(): Promise<void> {
    await this.#writing;
  }

  async #writeAll(): Promise<void> {
    for (let project; (project = this.#waiting);) {
      this.#waiting = undefined;
      try {
        await this.beforeWriting?.();
        this.#text = await write(this.path, project, this.#text);
      } catch (error) {
        this.onError(error);
      }
    }
    this.#writing = undefined;
  }
}

/** The oldest that can hold the project. An older reader refuses a newer version, and so drops nothing unseen. */
function versionFor({ kind, merge, frames, settings, exportSettings, solve }: Project): number {
  const results = solve?.alignment?.frames ?? [];
  // An older reader would drop a cause, and then find the checksum wrong.
  if (results.some(({ cause }) => cause) || exportSettings.whiteBalance || merge?.whiteBalance) return 3;
  if (merge && hasLook(merge)) return 3;
  const hasHandiwork = frames.some(({ strokes, light, manual }) => strokes?.length || light || manual);
  return settings.local || holdsFields(results) || kind || merge || hasHandiwork ? 2 : 1;
}

async function format(path: string, project: Project): Promise<string> {
  const { source, lightFile, settings, solve, exports } = project;
  const places = [...inputFiles(project), ...exports.map((record) => record.path), source ?? path];
  const relative = await pathStorer(path, places);
  const input = (file: string) => ({ path: relative(file), fingerprint: project.fingerprints.get(file) });
  const stored: StoredProject = {
    format: FORMAT,
    version: versionFor(project),
    source: source && relative(source),
    frames: project.frames.map(({ path, page, excluded, strokes, light, manual }) => ({
      ...input(path),
      page,
      excluded: excluded || undefined,
      strokes: strokes?.length ? strokes : undefined,
      light,
      manual,
    })),
    lightFile: lightFile === undefined ? undefined : input(lightFile),
    mask: settings.mask === undefined ? undefined : input(settings.mask),
    settings,
    exportSettings: project.exportSettings,
    kind: project.kind,
    merge: project.merge,
    solve: solve && sealed(solve),
    exports: exports.map((record) => ({ ...record, path: relative(record.path) })),
  };
  // Parsing drops what is not stored, and keeps a file that could not be opened off the disk.
  const text = `${withFieldsOnOneLine(JSON.stringify(storedProjectSchema.parse(stored), undefined, 2))}\n`;
  if (Buffer.byteLength(text) > MAX_BYTES) {
    throw new OutputError(
      `${path} cannot be saved: with so much local motion it would be too large to open.`,
    );
  }
  return text;
}

/** A line for each knot would make a project three times as large. No string holds a real line end. */
function withFieldsOnOneLine(json: string): string {
  return json.replaceAll(/(?<="field": )\{\n[^}]*\}/g, (field) => field.replaceAll(/\s/g, ''));
}

function sealed(solve: NonNullable<Project['solve']>): StoredProject['solve'] {
  const content = solveSchema.parse(JSON.parse(JSON.stringify(solve)));
  return { ...content, checksum: digest(content) };
}
