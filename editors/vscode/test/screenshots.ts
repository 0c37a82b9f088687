import { execFileSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from './browser';
import { example, gbomlc, root, scratchFolder } from './places';
import { Workbench } from './workbench';

const image = (name: string) => join(root, 'docs/images', `${name}.png`);

async function photographReport(folder: string): Promise<void> {
  execFileSync(gbomlc, ['solve', example, '-o', join(folder, 'report.html')]);
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1280, height: 440 } });
  await page.goto(pathToFileURL(join(folder, 'report.html')).href);
  await page
    .getByRole('img', { name: /^Duration/ })
    .locator('canvas')
    .waitFor();
  await page.screenshot({ path: image('report'), fullPage: true });
  await page.getByRole('button', { name: 'Model graph' }).click();
  await page.locator('.block').first().waitFor();
  await page.screenshot({ path: image('graph') });
  await browser.close();
}

async function photographEditor(folder: string): Promise<void> {
  cpSync(dirname(example), folder, { recursive: true });
  const settings = { 'workbench.colorTheme': 'Default Dark Modern', 'security.workspace.trust.enabled': false };
  const workbench = await Workbench.open(folder, settings, 1.25);
  await workbench.openFile(basename(example));
  await workbench.status('variables').waitFor();
  await workbench.page.keyboard.press('Control+b');
  await workbench.command('GBOML: Solve');
  await workbench.view
    .getByRole('img', { name: /^Price/ })
    .locator('canvas')
    .waitFor();
  await workbench.page.locator('.notification-toast').waitFor({ state: 'detached' });
  await workbench.goTo(36, 5);
  await workbench.page.waitForTimeout(3000);
  await workbench.page.screenshot({ path: image('vscode') });
  await workbench.close();
}

const scratch = scratchFolder();
void photographReport(scratch)
  .then(() => photographEditor(join(scratch, 'microgrid')))
  .finally(() => rmSync(scratch, { recursive: true }));
