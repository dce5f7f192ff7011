// Keeps a module inside the folders that it was given. Node's WASI checks only a path's text, so a link would
// lead out of them.
import { readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { type Call, type Calls, ERRNO, type GuestMemory } from './calls.js';

/** After standard input, output and error. */
const FIRST_FOLDER_DESCRIPTOR = 3;
const FOLLOW_LINKS = 1;
const MOST_LINKS = 40;
const TYPE_IN_STATUS = 16;
const LINK_TYPE = 7;
const RIGHT_TO_DESCRIBE = 0x200000n;

/** Where a path's arguments are, and whether a link at its end is followed: always, never, or by a flag. */
type PathArgument = [descriptor: number, text: number, follows: boolean | { flags: number }];

const PATH_ARGUMENTS: Record<string, PathArgument[]> = {
  path_create_directory: [[0, 1, false]],
  path_filestat_get: [[0, 2, { flags: 1 }]],
  path_filestat_set_times: [[0, 2, true]],
  path_link: [
    [0, 2, true],
    [4, 5, false],
  ],
  path_open: [[0, 2, true]],
  path_readlink: [[0, 1, false]],
  path_remove_directory: [[0, 1, false]],
  path_rename: [
    [0, 1, false],
    [3, 4, false],
  ],
  path_symlink: [[2, 3, false]],
  path_unlink_file: [[0, 1, false]],
};

function orNothing(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Where a path leads, even by a link to a file that is yet to be made. Undefined if that cannot be told. */
function destinationOf(path: string, follows: boolean, links = 0): string | undefined {
  const existing = follows ? orNothing(() => realpathSync.native(path)) : undefined;
  if (existing || dirname(path) === path || links > MOST_LINKS) return existing;
  const folder = destinationOf(dirname(path), true, links);
  if (!folder) return undefined;
  const place = join(folder, basename(path));
  const target = follows ? orNothing(() => readlinkSync(place)) : undefined;
  if (target === undefined) return place;
  // Not joined, which would fold a `..` that follows another link.
  return destinationOf(isAbsolute(target) ? target : folder + sep + target, true, links + 1);
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Node takes a link's target as relative to the wrong folder. Unasked, it leaves links to the system. */
function withLinksLeftToSystem(system: Calls, memory: GuestMemory): Calls {
  const unasked =
    (name: string): Call =>
    (descriptor, _flags, ...rest) =>
      system[name]!(descriptor, 0, ...rest);
  const [open, describeLink] = [unasked('path_open'), unasked('path_filestat_get')];
  return {
    ...system,
    path_open: open,
    path_link: unasked('path_link'),
    path_filestat_set_times: unasked('path_filestat_set_times'),
    path_filestat_get(descriptor, flags, text, length, status) {
      const errno = describeLink(descriptor, flags, text, length, status);
      const isLink = errno === ERRNO.success && memory.bytes(status, 64)[TYPE_IN_STATUS] === LINK_TYPE;
      if (!isLink || !(flags & FOLLOW_LINKS)) return errno;
      const rights = [RIGHT_TO_DESCRIBE, 0n] as unknown[] as number[];
      const failure = open(descriptor, flags, text, length, 0, ...rights, 0, status);
      if (failure) return failure;
      const target = memory.bytes(status, 4).readUInt32LE();
      return system.fd_filestat_get!(target, status) || system.fd_close!(target);
    },
  };
}

/** `folders` are real paths, in the order of their descriptors. */
export function confinedCalls(node: Calls, memory: GuestMemory, folders: string[]): Calls {
  const system = withLinksLeftToSystem(node, memory);
  const paths = new Map(folders.map((folder, index) => [FIRST_FOLDER_DESCRIPTOR + index, folder]));

  function allowedPath(args: number[], [descriptor, at, follows]: PathArgument): string | undefined {
    const base = paths.get(args[descriptor]!);
    const text = memory.bytes(args[at]!, args[at + 1]!).toString();
    // The system would read a name that is not text, or holds a NUL, otherwise than it is checked here.
    if (base === undefined || /[\0\ufffd]/.test(text)) return undefined;
    const path = resolve(base, text);
    const asked = typeof follows === 'boolean' ? follows : !!(args[follows.flags]! & FOLLOW_LINKS);
    const destination = destinationOf(path, asked || /(^|\/)\.*$/.test(text));
    return destination && folders.some((folder) => isInside(folder, destination)) ? destination : undefined;
  }

  const calls: Calls = {
    fd_renumber(from, to) {
      const errno = system.fd_renumber!(from, to);
      const path = paths.get(from);
      if (errno === ERRNO.success) void (path === undefined ? paths.delete(to) : paths.set(to, path));
      return errno;
    },
  };
  for (const [name, pathArguments] of Object.entries(PATH_ARGUMENTS)) {
    calls[name] = (...args) => {
      const allowed = pathArguments.map((argument) => allowedPath(args, argument));
      if (allowed.includes(undefined)) return ERRNO.notCapable;
      const errno = system[name]!(...args);
      if (name === 'path_open' && errno === ERRNO.success)
        paths.set(memory.bytes(args.at(-1)!, 4).readUInt32LE(), allowed[0]!);
      return errno;
    };
  }
  return calls;
}
