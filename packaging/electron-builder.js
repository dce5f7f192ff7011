export const PROJECT_FILE = {
  ext: 'stillstack',
  name: 'Stillstack project',
  description: 'Stillstack project',
  mimeType: 'application/x-stillstack',
};

const FILES = [
  'out/**',
  '!**/*.{map,d.ts,d.cts,d.mts}',
  '!node_modules/{zod/src,libheif-js/libheif}/**',
  '!node_modules/libheif-js/libheif-wasm/*-bundle.*',
];

const launcher = (name) => [{ from: `packaging/bin/${name}`, to: `bin/${name}` }];

/** @type {import('electron-builder').Configuration} */
export const config = {
  appId: 'app.stillstack',
  copyright: 'Copyright (c) 2026 The Stillstack authors',
  artifactName: '${name}-${version}-${os}-${arch}.${ext}',
  icon: 'packaging/icon.svg',
  directories: { output: 'dist', buildResources: 'packaging' },
  extraMetadata: { main: 'out/main/installed.js', desktopName: 'stillstack.desktop' },
  files: FILES,
  // Native libraries cannot load from an archive, and the LGPL has users be able to replace the codecs.
  asarUnpack: ['node_modules/{@img,libheif-js,libraw-wasm}/**'],
  extraResources: ['LICENSE', { from: 'dist/THIRD-PARTY-NOTICES.txt', to: 'THIRD-PARTY-NOTICES.txt' }],
  fileAssociations: [PROJECT_FILE],
  electronLanguages: ['en-US'],
  electronFuses: {
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    enableEmbeddedAsarIntegrityValidation: true,
    onlyLoadAppFromAsar: true,
    grantFileProtocolExtraPrivileges: false,
    // Flipping fuses breaks the signature without which Apple silicon runs nothing.
    resetAdHocDarwinSignature: true,
  },
  npmRebuild: false,
  publish: null,
  linux: {
    target: 'AppImage',
    executableName: 'stillstack-app',
    syncDesktopName: true,
    category: 'Graphics;Photography',
    extraResources: launcher('stillstack'),
    // Native sharp clashes with Electron's GLib, so Linux gets only its WebAssembly build.
    files: [...FILES, '!node_modules/@img/sharp-{linux,libvips}*/**'],
  },
  // The default would start the app with --no-sandbox.
  appImage: { executableArgs: [] },
  // File associations need an installation for all users.
  nsis: { perMachine: true },
  win: { target: 'nsis', extraResources: launcher('stillstack.cmd') },
  mac: { target: 'dmg', category: 'public.app-category.photography', extraResources: launcher('stillstack') },
};
