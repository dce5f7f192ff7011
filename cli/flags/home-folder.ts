// Shells leave the ~ of `--out=~/x.jpg` and of quoted globs alone, and those of Windows leave every one.
import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import type { Command } from 'commander';

/** Two colons end the folder in `--dir FOLDER::NAME`. */
const HOME = process.platform === 'win32' ? /^~(?=$|[/\\]|::)/ : /^~(?=$|\/|::)/;
/** `run` hands the argument of this name to the user's job, which alone knows what it means. */
const JOB_ARGUMENTS = 'arguments';

function withHome(text: string): string {
  if (!HOME.test(text) || statSync('~', { throwIfNoEntry: false })?.isDirectory()) return text;
  return homedir() + text.slice(1);
}

/** Makes a leading ~ mean the home folder in all of a command's values. Only paths can begin so. */
export function expandHomeFolder(command: Command): void {
  const flags = command.options.filter(({ required, optional }) => required || optional);
  const positional = command.registeredArguments.filter((each) => each.name() !== JOB_ARGUMENTS);
  for (const each of [...flags, ...positional]) {
    const { parseArg, variadic } = each;
    each.argParser((text: string, previous: unknown) => {
      const path = withHome(text);
      if (parseArg) return parseArg(path, previous);
      if (!variadic) return path;
      const paths = (previous as string[] | undefined) ?? [];
      paths.push(path);
      return paths;
    });
  }
}
