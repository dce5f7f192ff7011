import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { button, clickMenu, dropFiles, expect, ready, stackStatus, test, type } from './support.js';

test('the queue is filled by a drop, reordered, run and retried', async ({ launch, stack, folder }) => {
  const fill = (name) => stack.forEach((file) => copyFileSync(file, join(folder, name, basename(file))));
  const names = ['coin', 'empty', 'seal'];
  for (const name of names) mkdirSync(join(folder, name));
  ['coin', 'seal'].forEach(fill);
  const { page } = await launch();
  await button(page, 'Queue').click();
  await dropFiles(
    page,
    page.getByRole('heading', { name: 'Drop folders here' }),
    names.map((name) => join(folder, name)),
  );
  const rows = page.getByRole('list', { name: 'Queued stacks' }).getByRole('listitem');
  await button(page, 'Move empty up').click();
  await expect(rows).toHaveText([/^empty/, /^coin/, /^seal/]);
  await rows.last().dragTo(rows.nth(1));
  await expect(rows).toHaveText([/^empty/, /^seal/, /^coin/]);

  await button(page, 'Start').click();
  await expect(rows).toHaveText([/No images.*Failed$/, /Done$/, /Done$/]);
  fill('empty');
  await button(page, 'Retry empty').click();
  await expect(rows.first()).toHaveText(/Done$/);
  await button(page, 'Look at seal').click();
  await ready(page);
  await expect(stackStatus(page)).toHaveText('Aligned');
});

test('a WebAssembly function is given numbers, paused and stopped', async ({ launch, folder }) => {
  const { default: binaryen } = await import('binaryen');
  const module = binaryen.parseText(`(module
    (func (export "add") (param f64 f64) (result f64) (f64.add (local.get 0) (local.get 1)))
    (func (export "spin") (loop $again (br $again))))`);
  writeFileSync(join(folder, 'job.wasm'), module.emitBinary());
  const { app, page, answerOpen } = await launch();
  await button(page, 'Queue').waitFor();
  await expect(button(page, 'Run a job')).toBeHidden();
  await clickMenu(app, 'show-user-job');
  await answerOpen(join(folder, 'job.wasm'));
  await button(page, 'Choose a job').click();
  await type(page.getByLabel('Arguments'), '2 x');
  await expect(button(page, 'Run')).toBeDisabled();
  await type(page.getByLabel('Arguments'), '2 40.5');
  await button(page, 'Run').click();
  await expect(page.getByRole('status')).toHaveText('Finished42.5');

  await page.getByLabel('Function').selectOption('spin');
  await type(page.getByLabel('Arguments'), '');
  for (const name of ['Run', 'Pause', 'Resume', 'Stop']) await button(page, name).click();
  await expect(page.getByRole('status')).toContainText('Stopped');
});
