import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bends, painting, saveFrames, shootBent } from '../../support/bent.js';
import { align, button, difference, expect, frameRows, readPicture, ready, test } from './support.js';

test('local motion is corrected in the viewer, and goes with saved transforms', async ({
  launch,
  folder,
}) => {
  const photos = await saveFrames(join(folder, 'photos'), shootBent(painting, bends(3, 1.5)));
  const { page, answerSave, answerOpen } = await launch({ args: [photos] });
  await ready(page);
  const reference = await readPicture(page);
  await frameRows(page).nth(2).click();
  const mismatch = async () => difference(await readPicture(page), reference);
  await align(page);
  const whole = await mismatch();

  await button(page, 'Settings').click();
  const setting = page.getByLabel('Correct local motion');
  await setting.click();
  await expect(setting).toBeChecked();
  await align(page);
  await expect.poll(mismatch).toBeLessThan(whole * 0.6);

  const [json, csv] = ['t.json', 't.csv'].map((name) => join(folder, name));
  await answerSave(json);
  await page.evaluate(() => window.stillstack.send({ type: 'save-transforms' }));
  expect(JSON.parse(readFileSync(json, 'utf8')).frames[2].field).toBeDefined();
  await answerSave(csv);
  await page.evaluate(() => window.stillstack.send({ type: 'save-transforms' }));
  await expect(page.getByText(/CSV cannot hold local motion/).first()).toBeVisible();

  const apply = async (path) => {
    await answerOpen(path);
    await page.evaluate(() => window.stillstack.send({ type: 'apply-transforms' }));
  };
  await apply(csv);
  await expect.poll(mismatch).toBeGreaterThan(whole * 0.9);
  await apply(json);
  await expect.poll(mismatch).toBeLessThan(whole * 0.6);
});
