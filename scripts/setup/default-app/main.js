// The stand-in lacks Electron's default app, which is what makes `electron FOLDER` run the app in FOLDER.
import { app } from 'electron';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

if (process.argv[1] === '--version') {
  console.log(`v${process.versions.electron}`);
  process.exit(0);
}

try {
  const folder = resolve(process.argv.slice(1).find((argument) => !argument.startsWith('-')) ?? '.');
  const manifest = JSON.parse(readFileSync(resolve(folder, 'package.json'), 'utf8'));
  Object.defineProperty(process, 'defaultApp', { value: true, enumerable: true });
  app.setName(manifest.productName ?? manifest.name);
  if (manifest.version) app.setVersion(manifest.version);
  app.setAppPath(folder);
  await import(pathToFileURL(resolve(folder, manifest.main ?? 'index.js')).href);
} catch (error) {
  console.error('The app failed to load:', error);
  process.exit(1);
}
