import { type BigIntStats, lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, OutputError } from '../../images/errors.js';
import { checkWritable } from '../../images/write-atomically.js';
import type { ExportRequest } from '../../../messages/export.js';
import type { FrameSource } from '../../../messages/frames.js';
import { nameOutputs, type OutputImage } from './name-outputs.js';

/** An export before its frames are aligned. */
type Intent = Omit<ExportRequest, 'frames' | 'reference'> & { frames: FrameSource[] };

interface Plan {
  images: OutputImage[];
  /** Of every file, the images' first. */
  paths: string[];
  /** Those that are there already and are to stay. */
  kept: string[];
}

function look<Found>(at: () => Found): Found | undefined {
  try {
    return at();
  } catch {
    return undefined;
  }
}

/** The same for a file under any of its names, links and spellings. */
function identityOf(path: string): string | undefined {
  const stats: BigIntStats | undefined = look(() => statSync(path, { bigint: true }));
  // Some network drives have no file numbers.
  return stats && (stats.ino ? `${stats.dev}:${stats.ino}` : look(() => realpathSync.native(path)));
}

/** Decides an export's files, and throws if any of them may not or cannot be written. */
export async function planExport(intent: Intent): Promise<Plan> {
  const { frames, settings, lightFile, protectedPaths = [] } = intent;
  const directory = resolve(intent.directory);
  const images = await nameOutputs(frames, settings);
  const lightFiles = lightFile ? [lightFile] : [];
  const names = [...images.map(({ name }) => name), ...lightFiles.map((path) => basename(path))];
  const paths = names.map((name) => join(directory, name));

  const existing = paths.filter((path) => look(() => lstatSync(path)));
  const inputs = new Set(
    [...frames.map(({ path }) => path), ...lightFiles, ...protectedPaths].map(identityOf),
  );
  inputs.delete(undefined);
  for (const path of existing) {
    if (inputs.has(identityOf(path))) {
      throw new InputError(`${path} is an input, and is never written over. Export to another folder.`);
    }
    if (lstatSync(path).isDirectory()) throw new OutputError(`Cannot write ${path}: it is a folder`);
  }
  if (existing.length > 0 && settings.existing === 'refuse') {
    const others = existing.length > 1 ? `, with ${existing.length - 1} more of this export's files` : '';
    throw new InputError(
      `${existing[0]} already exists${others}. Choose another folder, or ask to overwrite.`,
    );
  }
  const kept = settings.existing === 'keep' ? existing : [];
  if (kept.length < paths.length) await checkWritable(directory);
  return { images, paths, kept };
}

/** Throws what the export would refuse, before time is spent on aligning. Gives the paths of its files. */
export async function checkExport(intent: Intent): Promise<string[]> {
  return (await planExport(intent)).paths;
}
