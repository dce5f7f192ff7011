#!/usr/bin/env node
const words = process.argv.slice(2);
const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);

// Loading is a large part of aligning a small stack, so that runs from a bundle of the same code.
const { main }: typeof import('./main.js') =
  words[0] === 'align' ? require('../bundle/main.cjs') : await import('./main.js');
await main(words);
