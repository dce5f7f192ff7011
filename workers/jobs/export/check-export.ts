import { lstat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { InputError, OutputError } from '../../images/errors.js';
import { findInput } from '../../images/same-file.js';
import { checkWritable } from '../../images/write-atomically.js';
import type { ExportRequest } from '../../../messages/export.js';
import type { FrameSource } from '../../../messages/frames.js';
import { nameOutputs, type OutputImage } from './name-outputs.js';

/** An export before its frames are aligned. */
type Intent = Omit<ExportRequest, 'frames' | 'reference'> & { frames: FrameSource[] };

interface Plan {
  images: OutputImage[];
  /** Every file has a path here, and the images come first. */
  paths: string[];
  /** Those that are there already and are to stay. */
  kept: string[];
}

/** Decides an export's files, and throws if any of them may not or cannot be written. */
export async function planExport(intent: Intent): Promise<Plan> {
  const { frames, settings, lightFile, protectedPaths = [] } = intent;
  const directory = resolve(intent.directory);
  const images = await nameOutputs(frames, settings);
  const lightFiles = lightFile ? [lightFile] : [];
  const names = [...images.map(({ name }) => name), ...lightFiles.map((path) => basename(path))];
  const paths = names.map((name) => join(directory, name));

  const found = await Promise.all(paths.map((path) => lstat(path).catch(() => undefined)));
  const existing = paths.filter((_, index) => found[index]);
  const input = await findInput(existing, [
    ...frames.map(({ path }) => path),
    ...lightFiles,
    ...protectedPaths,
  ]);
  if (input)
    throw new InputError(`${input} is an input, and is never written over. Export to another folder.`);
  const folder = paths.find((_, index) => found[index]?.isDirectory());
  if (folder) throw new OutputError(`Cannot write ${folder}: it is a folder`);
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
