import { dialog, type FileFilter, type OpenDialogOptions, type SaveDialogOptions } from 'electron';
import { existsSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { IMAGE_EXTENSIONS } from '../../stack/files.js';
import { PRODUCT_FORMATS, type ProductFormat } from '../../messages/merge-kinds.js';
import { preferences } from '../storage/preferences.js';
import { currentWindow, showWindow } from './window.js';

const parent = () => currentWindow() ?? showWindow();

// On Linux a filter minds the case, and cameras write capitals.
const filter = (name: string, extensions: string): FileFilter => ({
  name,
  extensions: `${extensions} ${extensions.toUpperCase()}`.split(' '),
});
const ANY_FILE = { name: 'All files', extensions: ['*'] };
const IMAGES = IMAGE_EXTENSIONS.join(' ');

export const FILTERS = {
  images: [filter('Images', IMAGES), ANY_FILE],
  stacks: [filter('Images, light files and projects', `${IMAGES} lp stillstack`), ANY_FILE],
  projects: [filter('Stillstack projects', 'stillstack')],
  lights: [filter('RTI light files', 'lp')],
  transforms: [filter('Transforms', 'json csv txt'), ANY_FILE],
  newTransforms: [filter('Transforms as JSON', 'json'), filter('Transforms as CSV', 'csv')],
  jobs: [filter('JavaScript or WebAssembly', 'js mjs cjs wasm')],
};

export function pictureFilter(format: ProductFormat): FileFilter {
  const { title, extensions } = PRODUCT_FORMATS[format];
  return filter(title, extensions.join(' '));
}

/** Empty if the user cancels. */
export async function choosePaths(options: OpenDialogOptions): Promise<string[]> {
  // Left to itself, Electron 43 and later would start in Downloads every time.
  const defaultPath = options.defaultPath ?? preferences.value.lastFolder;
  const { canceled, filePaths } = await dialog.showOpenDialog(parent(), { ...options, defaultPath });
  if (canceled || !filePaths[0]) return [];
  preferences.set({ lastFolder: dirname(filePaths[0]) });
  return filePaths;
}

export async function chooseFile(title: string, filters: FileFilter[], defaultPath?: string) {
  return (await choosePaths({ title, filters, defaultPath, properties: ['openFile'] }))[0];
}

export async function chooseFolder(title: string, defaultPath?: string) {
  return (await choosePaths({ title, defaultPath, properties: ['openDirectory', 'createDirectory'] }))[0];
}

export async function chooseNewFile(options: SaveDialogOptions): Promise<string | undefined> {
  const { canceled, filePath } = await dialog.showSaveDialog(parent(), {
    ...options,
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  if (canceled || !filePath) return undefined;
  const extensions = options.filters?.flatMap((each) => each.extensions);
  if (!extensions || extensions.includes(extname(filePath).slice(1))) return filePath;
  // The system's dialog has not asked about this name.
  const completed = `${filePath}.${extensions[0]}`;
  const free = !existsSync(completed) || (await confirm('Replace this file?', completed, 'Replace'));
  return free ? completed : undefined;
}

/** Enter and Escape both cancel, so that no stray key agrees. */
export async function confirm(message: string, detail: string, action: string): Promise<boolean> {
  const { response } = await dialog.showMessageBox(parent(), {
    type: 'warning',
    message,
    detail,
    buttons: [action, 'Cancel'],
    defaultId: 1,
    cancelId: 1,
    noLink: true,
  });
  return response === 0;
}
