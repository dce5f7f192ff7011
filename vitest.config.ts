import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/{unit,integration}/**/*.test.{js,ts}'],
    // vitest.browser.config.ts runs those.
    exclude: ['**/*.browser.test.js'],
    // Tests import the build as `#out/...`, and Node itself must load it, as the worker threads do.
    server: { deps: { external: [/\/out\//] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
