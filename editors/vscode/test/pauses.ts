// Times the report that is named, in Chromium, for bench/views.py. Prints milliseconds as JSON.

import { pathToFileURL } from 'node:url';
import type { Locator, Page } from 'playwright-core';
import { launchBrowser } from './browser';

const turns = 5;

/** From a key or a click until the frame after it is painted. The page's own clock leaves out the driver's delays. */
function respond(target: Locator, key?: string): Promise<number> {
  return target.evaluate(async (element: HTMLElement, key) => {
    const start = performance.now();
    if (key) element.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
    else element.click();
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - start;
  }, key);
}

/** The page's clock at the first frame that has the element. */
async function appearance(page: Page, selector: string): Promise<number> {
  const found = await page.waitForFunction((wanted) => document.querySelector(wanted) && performance.now(), selector);
  return Number(await found.jsonValue());
}

async function measure(file: string): Promise<Record<string, number[]>> {
  const times: Record<string, number[]> = {};
  const note = (name: string, time: number) => (times[name] ??= []).push(time);
  const browser = await launchBrowser();
  for (let turn = 0; turn < turns; turn++) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    await page.goto(pathToFileURL(file).href, { waitUntil: 'commit' });
    note('opening the report', await appearance(page, 'svg[aria-label^="Heat map"]'));
    for (const name of [/^Dispatch of/, /^Time series/]) {
      const chart = page.getByRole('img', { name });
      await chart.scrollIntoViewIfNeeded();
      for (const key of ['0', '+', '+', '+', 'ArrowRight', 'ArrowRight', '+', '+', '+', '-', '0'])
        note('zooming or moving a chart', await respond(chart, key));
    }
    const start = await page.evaluate(() => performance.now());
    await respond(page.locator('nav button').nth(1));
    note('laying out the graph', (await appearance(page, '.block')) - start);
    for (const key of ['+', '+', 'ArrowRight', '-', '0'])
      note('zooming the graph', await respond(page.getByRole('group', { name: /^Model graph/ }), key));
    await page.close();
  }
  await browser.close();
  return times;
}

void measure(process.argv[2] ?? '').then((times) => console.log(JSON.stringify(times)));
