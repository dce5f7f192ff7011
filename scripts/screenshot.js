// Makes docs/screenshot.png from the sample: npm run screenshot.
import { join } from 'node:path';
import sharp from 'sharp';
import { button, ready, resize } from '../tests/e2e/window/support.js';
import { send } from '../tests/support/bridge.js';
import { launchApp } from '../tests/support/electron.js';
import { ROOT } from './setup/run.js';

const launched = await launchApp();
try {
  const { page } = launched;
  await resize(launched, 1360, 880);
  await page.getByLabel('Theme').selectOption('dark');
  await button(page, 'Try the sample').waitFor();
  await send(page, 'open-sample', { kind: 'focus' });
  await send(page, 'merge');
  await button(page, 'Split').click();
  await ready(page);
  await page.mouse.move(0, 0);
  // The sample's folder says nothing to a reader, and differs from machine to machine.
  await page.getByTestId('stack-location').evaluate((element) => (element.hidden = true));
  await sharp(await page.screenshot())
    .png({ compressionLevel: 9, palette: true })
    .toFile(join(ROOT, 'docs/screenshot.png'));
} finally {
  await launched.dispose();
}
