// Makes a .deb of electron-builder's unpacked folder with dpkg-deb, as its own deb target needs a download.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { config, PROJECT_FILE } from '../../packaging/electron-builder.js';
import { ELECTRON_LIBRARIES, ensurePrograms } from '../setup/debian.js';
import { manifest, ROOT, run } from '../setup/run.js';

const HOME = '/opt/Stillstack';
const APP = config.linux.executableName;
const ARCHITECTURE = process.arch === 'x64' ? 'amd64' : process.arch;

const DESKTOP_ENTRY = `[Desktop Entry]
Type=Application
Name=${manifest.productName}
Comment=${manifest.description}
Exec=${HOME}/${APP} %F
Icon=stillstack
Terminal=false
Categories=${config.linux.category};
MimeType=${PROJECT_FILE.mimeType};
StartupWMClass=stillstack
`;

const MIME_TYPE = `<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="${PROJECT_FILE.mimeType}">
    <comment>${PROJECT_FILE.description}</comment>
    <icon name="stillstack"/>
    <glob pattern="*.${PROJECT_FILE.ext}"/>
  </mime-type>
</mime-info>
`;

const TEST_BUILD_WARNING = ' Test build on an old stand-in for Electron: not for release.\n';

const control = (version, kilobytes) => `Package: stillstack
Version: ${version}
Architecture: ${ARCHITECTURE}
Maintainer: ${manifest.author}
Installed-Size: ${kilobytes}
Depends: ${ELECTRON_LIBRARIES.map((name) => (name.startsWith('lib') ? `${name}t64 | ${name}` : name)).join(', ')}
Section: graphics
Priority: optional
Description: ${manifest.description}
 A desktop app and the stillstack command, for RTI, HDR, focus stacks and microscopy.
`;

/** The package has no maintainer scripts: dpkg's triggers register its types and icon. */
export function buildDeb(unpacked, { isTestBuild }) {
  ensurePrograms(['dpkg-deb'], 'to build a .deb');
  const version = manifest.version.replace('-', '~') + (isTestBuild ? '~test-build' : '');
  const tree = fs.mkdtempSync(join(ROOT, 'dist/deb-'));
  const place = (path) => {
    fs.mkdirSync(dirname(join(tree, path)), { recursive: true });
    return join(tree, path);
  };
  try {
    fs.cpSync(unpacked, place(HOME), { recursive: true });
    fs.symlinkSync(`${HOME}/resources/bin/stillstack`, place('/usr/bin/stillstack'));
    fs.symlinkSync(`${HOME}/${APP}`, place(`/usr/bin/${APP}`));
    fs.writeFileSync(place('/usr/share/applications/stillstack.desktop'), DESKTOP_ENTRY);
    fs.writeFileSync(place('/usr/share/mime/packages/stillstack.xml'), MIME_TYPE);
    fs.copyFileSync(join(ROOT, config.icon), place('/usr/share/icons/hicolor/scalable/apps/stillstack.svg'));
    fs.copyFileSync(join(ROOT, 'LICENSE'), place('/usr/share/doc/stillstack/copyright'));

    const kilobytes = parseInt(run('du', ['-sk', tree], { stdio: 'pipe' }));
    const warning = isTestBuild ? TEST_BUILD_WARNING : '';
    fs.writeFileSync(place('/DEBIAN/control'), control(version, kilobytes) + warning);
    run('chmod', ['-R', 'a+rX,go-w', tree]);
    // Chromium's sandbox needs this where unprivileged user namespaces are off, as on Ubuntu 24.04.
    fs.chmodSync(join(tree, HOME, 'chrome-sandbox'), 0o4755);

    const deb = join(ROOT, 'dist', `stillstack_${version}_${ARCHITECTURE}.deb`);
    const compression = isTestBuild ? ['-Zgzip', '-z1'] : ['-Zxz'];
    run('dpkg-deb', ['--build', '--root-owner-group', ...compression, tree, deb]);
  } finally {
    fs.rmSync(tree, { recursive: true });
  }
}
