// tifffile and ImageJ, as writers and readers that are not ours.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { lacks } from '../tools.js';

const IMAGEJ = '/usr/share/java/ij.jar';
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const OUTPUT = { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' };

export const lacksReaders = () => lacks('tifffile', 'javac', IMAGEJ);

/** Runs a snippet, indented or not, after `prelude.py`. Gives what it answers. */
export function python(snippet, given = null) {
  const code = `${readFileSync(beside('prelude.py'), 'utf8')}\nif True:\n${snippet.replace(/^/gm, ' ')}`;
  // Debian's own Python has its packages, whichever other one comes first on the PATH.
  const printed = execFileSync('/usr/bin/python3', ['-c', code], { ...OUTPUT, input: JSON.stringify(given) });
  return printed ? JSON.parse(printed) : undefined;
}

export const byTifffile = (...paths) => python('answer([describe(path) for path in given])', paths);

function java(program, ...args) {
  const flags = [
    '-Djava.awt.headless=true',
    '-Dfile.encoding=UTF-8',
    '-XX:TieredStopAtLevel=1',
    '-cp',
    IMAGEJ,
  ];
  return execFileSync('java', [...flags, beside(program), ...args], OUTPUT);
}

export const writeWithImageJ = (folder) => void java('Write.java', folder);

export const byImageJ = (...paths) =>
  java('Describe.java', ...paths)
    .match(/(?<=^=).*/gm)
    .map(JSON.parse);
