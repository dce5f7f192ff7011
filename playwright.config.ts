import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'tests/e2e',
  // Those install things; `npm run test:shipped` runs them.
  testIgnore: 'shipped/**',
  // Each app takes every core, and windows on one display would steal each other's keyboard focus.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
