import { installLine, missingPackages } from '../../scripts/setup/debian.js';

/** For `test.skipIf`: whether any of these programs is missing. CI on Linux may not skip, so there it throws. */
export function lacks(...programs) {
  const packages = missingPackages(programs);
  if (packages.length === 0) return false;
  const advice = `Tests need ${programs.join(', ')}. On Debian: ${installLine(packages)}`;
  if (process.env.CI && process.platform === 'linux') throw new Error(advice);
  console.warn(`Skipping. ${advice}`);
  return true;
}
