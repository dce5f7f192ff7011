// Gathers the licences of all that an installer holds besides our own code.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, SetupError } from '../setup/run.js';

const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8').trim();
const section = (title, text) => `${'='.repeat(78)}\n${title}\n${'='.repeat(78)}\n\n${text}\n`;

const PREFACE = `Stillstack includes the software below. The licences of Electron and Chromium are in
LICENSE.electron.txt and LICENSES.chromium.html, which come with the app.

The image codecs include libraries under the GNU LGPL, whose texts end this file. They are unmodified, and
lie outside the app's archive, in app.asar.unpacked/node_modules, where you may replace them. Their
sources and build scripts are at the addresses given with each package.

libraw-wasm holds LibRaw (copyright LibRaw LLC, used under the LGPL 2.1; https://www.libraw.org) and
Little CMS (copyright Marti Maria Saguer, MIT). libheif-js holds libheif and libde265 (copyright struktur AG
and Dirk Farin, LGPL 3.0; https://github.com/strukturag).
`;

/** The kernels hold parts of this compiler's standard library. */
const COMPILED_IN = ['node_modules/assemblyscript'];

function packageNotice(folder) {
  const { name, version, license, repository, homepage } = JSON.parse(read(folder, 'package.json'));
  // sharp's binaries list the libraries inside them, with licences and versions, in these two files.
  const pattern = existsSync(join(ROOT, folder, 'versions.json'))
    ? /^(licen[cs]e|readme\.md|versions\.json)/i
    : /^(licen[cs]e|copying|notice)/i;
  const texts = readdirSync(join(ROOT, folder))
    .filter((file) => pattern.test(file))
    .map((file) => read(folder, file));
  if (!license && texts.length === 0) throw new SetupError(`${name} states no licence, so it cannot ship.`);
  const source = repository?.url ?? repository ?? homepage ?? `the npm package ${name}`;
  return section(`${name} ${version} (${license ?? 'see below'})\nSource: ${source}`, texts.join('\n\n'));
}

export function thirdPartyNotices() {
  const dependencies = Object.entries(JSON.parse(read('package-lock.json')).packages)
    .filter(([folder, { dev }]) => folder && !dev && existsSync(join(ROOT, folder)))
    .map(([folder]) => folder);
  return [
    PREFACE,
    ...[...dependencies, ...COMPILED_IN].map(packageNotice),
    section('Bundled into the window', read('out/renderer/licenses.md')),
    ...readdirSync(join(ROOT, 'packaging/licenses')).map((file) =>
      section(file, read('packaging/licenses', file)),
    ),
  ].join('\n');
}
