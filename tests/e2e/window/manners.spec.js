import axe from 'axe-core';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import {
  align,
  button,
  clickMenu,
  dropFiles,
  expect,
  picture,
  pictureName,
  ready,
  resize,
  SIZE,
  stackStatus,
  test,
} from './support.js';

/** Names the controls that stick out of the window sideways or, outside a list that scrolls, downwards. */
function findCutOffControls() {
  const scrolls = (element) =>
    element && (getComputedStyle(element).overflowY === 'auto' || scrolls(element.parentElement));
  return [...document.querySelectorAll('button, input, select')]
    .filter((control) => {
      const { left, right, bottom } = control.getBoundingClientRect();
      const room = (control.closest('section, aside') ?? document.body).getBoundingClientRect();
      return (
        control.checkVisibility() &&
        (left < room.left || right > room.right || (bottom > innerHeight && !scrolls(control)))
      );
    })
    .map((control) => control.ariaLabel ?? control.textContent);
}

for (const theme of ['dark', 'light']) {
  test(`every screen passes axe-core and fits 1024x700 in the ${theme} theme`, async ({
    launch,
    stack,
    folder,
  }) => {
    const launched = await launch();
    const { page, answerOpen } = launched;
    await resize(launched, 1024, 700);
    await page.getByLabel('Theme').selectOption(theme);
    const corner = async () =>
      (
        await sharp(await page.screenshot({ clip: { x: 0, y: 0, width: 2, height: 2 } }))
          .raw()
          .toBuffer()
      )[0];
    await expect.poll(async () => ((await corner()) < 128 ? 'dark' : 'light')).toBe(theme);
    await page.evaluate(axe.source);
    const inspect = async (screen) => {
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      expect
        .soft(
          serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`)),
          screen,
        )
        .toEqual([]);
      expect.soft(await page.evaluate(findCutOffControls), screen).toEqual([]);
    };
    await inspect('empty');

    await sharp({ create: { ...SIZE, channels: 3, background: 'black' } }).toFile(join(folder, 'black.png'));
    writeFileSync(join(folder, 'broken.png'), 'not a picture');
    await answerOpen(...stack, join(folder, 'black.png'), join(folder, 'broken.png'));
    await button(page, 'Open files').click();
    await ready(page);
    await page.getByText('Advanced').click();
    await inspect('settings');
    await button(page, 'Remove it').click();
    await expect(button(page, 'Remove it')).toBeHidden();
    const { width, height } = await picture(page).boundingBox();
    expect(Math.min(width, height)).toBeGreaterThan(480);

    await align(page);
    await button(page, 'Split').click();
    await button(page, 'Log').click();
    await inspect('results');
    await button(page, 'Log').click();
    await page.getByRole('list', { name: 'Flagged frames' }).getByRole('button').click();
    await inspect('remedies');
    await button(page, 'Nudge it').click();
    await inspect('nudging');
    await button(page, 'Average').click();
    await expect(pictureName(page)).toHaveText('Average');
    await button(page, 'Brush').click();
    await inspect('picture');
    for (const name of ['Export', 'Shortcuts']) {
      await button(page, name).click();
      await expect(page.getByRole('dialog')).toBeVisible();
      await inspect(name);
      await page.keyboard.press('Escape');
    }

    await button(page, 'Queue').click();
    await dropFiles(page, page.getByRole('heading', { name: 'Drop folders here' }), [folder]);
    await expect(page.getByRole('list', { name: 'Queued stacks' })).toBeVisible();
    await inspect('queue');
    await page.getByLabel('Make').selectOption('radiance');
    await page.getByRole('slider', { name: 'Shadows' }).press('End');
    await inspect('look');
    await clickMenu(launched.app, 'show-user-job');
    writeFileSync(join(folder, 'job.mjs'), 'export default () => 1;');
    await answerOpen(join(folder, 'job.mjs'));
    await button(page, 'Choose a job').click();
    await expect(button(page, 'Run')).toBeVisible();
    await inspect('job');
  });
}

test('the keyboard reaches every control, and aligns and exports', async ({ opened: { page } }) => {
  const tabTo = async (control) => {
    for (let presses = 0; presses < 80; presses++) {
      await page.keyboard.press('Tab');
      if (await control.evaluate((element) => element === document.activeElement)) return;
    }
    throw new Error(`Tab does not reach ${control}`);
  };
  await page.evaluate(() => addEventListener('focusin', ({ target }) => (target.dataset.reached = '')));
  await tabTo(page.getByLabel('Theme'));
  const missed = page.locator(
    ':is(button, input, select, summary, [role="listbox"]):not(:disabled, [data-reached]):visible',
  );
  await expect(missed).toHaveCount(0);

  await tabTo(button(page, 'Align'));
  await page.keyboard.press('Space');
  await expect(stackStatus(page)).toHaveText('Aligned');
  await tabTo(page.getByRole('listbox'));
  await page.keyboard.press('ArrowDown');
  await expect(pictureName(page)).toHaveText('view-2.png');
  await page.keyboard.press('s');
  await expect(page.getByLabel('Split between')).toBeHidden();
  await page.keyboard.press('s');
  await tabTo(page.getByLabel('Split between'));
  await page.keyboard.press('ArrowRight');
  await expect(page.getByLabel('Split between')).toHaveValue('51');
  await expect(pictureName(page)).toHaveText('view-2.png');

  await tabTo(button(page, 'Export'));
  await page.keyboard.press('Enter');
  await expect(page.getByLabel('Format')).toBeFocused();
  await page.keyboard.press('Escape');
  await expect(button(page, 'Export')).toBeFocused();
});

test('menus drive the viewer, and the window comes back as it was left', async ({ opened, launch }) => {
  const { app, page, userData } = opened;
  await clickMenu(app, 'zoom-actual');
  await expect(page.getByTestId('zoom')).toHaveText('100%');
  await clickMenu(app, 'view-mean');
  await expect(pictureName(page)).toHaveText('Mean of 5 frames');
  await clickMenu(app, 'show-log');
  await page.getByLabel('Frames per second').selectOption('24');
  await page.getByLabel('Motion', { exact: true }).selectOption('rigid');
  await page.getByLabel('Theme').selectOption('dark');
  await expect(page.getByLabel('Theme')).toHaveValue('dark');
  await resize(opened, 1100, 760);
  const width = await page.evaluate(() => innerWidth);
  await app.close();

  const { page: again } = await launch({ userData });
  await expect(again.getByRole('log')).toBeVisible();
  await expect(again.getByLabel('Frames per second')).toHaveValue('24');
  await expect(again.getByLabel('Motion', { exact: true })).toHaveValue('rigid');
  expect(
    await again.evaluate(() => [innerWidth, matchMedia('(prefers-color-scheme: dark)').matches]),
  ).toEqual([width, true]);
});
