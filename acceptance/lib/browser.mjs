// A page in headless Chromium, with the steps that a reader of the status page takes.
import { chromium } from 'playwright-core';
import { onPath } from './dev.mjs';

export async function openBrowser(t) {
  const browser = await chromium.launch({ executablePath: onPath('chromium'), args: ['--disable-gpu', '--disable-quic'] });
  t.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error)).setDefaultTimeout(60000);
  return {
    browser,
    page,
    faults,
    see: (selector, text) => page.locator(selector, { hasText: text }).first().waitFor(),
    follow: (name) => page.locator('#result').getByRole('link', { name, exact: true }).first().click(),
    async search(query) {
      await page.getByRole('textbox').fill(query);
      await page.keyboard.press('Enter');
    },
  };
}
