// Makes this system's installers in dist/. On the stand-in runtime, makes only a .deb named as a test build.
import { build } from 'electron-builder';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { config } from '../packaging/electron-builder.js';
import { buildDeb } from './dist/deb.js';
import { thirdPartyNotices } from './dist/notices.js';
import { prepareElectron } from './setup/electron.js';
import { npm, ROOT, script } from './setup/run.js';
import { STAND_IN } from './setup/stand-in.js';

const standInOptions = () => ({
  linux: ['dir'],
  config: {
    ...config,
    electronDist: dirname(STAND_IN.executable),
    electronVersion: STAND_IN.version,
    afterExtract: ({ appOutDir }) => rmSync(join(appOutDir, 'resources/app'), { recursive: true }),
  },
});

await script(async () => {
  const { isStandIn } = await prepareElectron();
  // The compiler leaves the output of deleted sources behind, and none of that may ship.
  for (const folder of ['out', 'dist']) rmSync(join(ROOT, folder), { recursive: true, force: true });
  npm(['run', '-s', 'build']);
  mkdirSync(join(ROOT, 'dist'));
  writeFileSync(join(ROOT, 'dist/THIRD-PARTY-NOTICES.txt'), thirdPartyNotices());

  await build({ projectDir: ROOT, publish: 'never', ...(isStandIn ? standInOptions() : { config }) });
  if (process.platform !== 'linux') return;
  const unpacked = process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`;
  buildDeb(join(ROOT, 'dist', unpacked), { isTestBuild: isStandIn });
  if (isStandIn)
    console.error('This is a test build, and there is no AppImage: releases need the official Electron.');
});
