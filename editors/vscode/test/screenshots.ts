import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from './browser';
import { gbomlc, root, scratchFolder } from './places';
import { Workbench } from './workbench';

const image = (name: string) => join(root, 'docs/images', `${name}.png`);
const scratch = scratchFolder();
const folder = join(scratch, 'island');
const island = join(folder, 'island.gboml');

function run(...args: string[]): void {
  execFileSync(gbomlc, args, { cwd: scratch, env: { ...process.env, GBOMLC_RUNS: join(scratch, 'runs') } });
}

async function photographPages(): Promise<void> {
  run('solve', island, '-o', 'report.html');
  run('sweep', island, '--grid', 'DIESEL.fuel=0.1:0.1:0.6', '-o', 'sweep');
  run('solve', island, '--save', 'base');
  run('solve', island, '--set', 'BATTERY.price=15', '--save', 'cheap');
  run('compare', 'base', 'cheap', '-o', 'comparison.html');

  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1280, height: 440 } });
  const open = (name: string) => page.goto(pathToFileURL(join(scratch, name)).href);
  await open('report.html');
  await page.getByRole('img', { name: /^Heat map/ }).waitFor();
  await page.screenshot({ path: image('report'), fullPage: true });
  await page.getByRole('button', { name: 'Model graph' }).click();
  await page.locator('.block').first().waitFor();
  await page.screenshot({ path: image('graph') });
  await open('sweep/summary.html');
  await page.locator('.picture circle').first().waitFor();
  await page.screenshot({ path: image('sweep'), fullPage: true, clip: { x: 0, y: 0, width: 1280, height: 843 } });
  await page.emulateMedia({ colorScheme: 'dark' });
  await open('comparison.html');
  await page.locator('#difference').waitFor();
  await page.screenshot({ path: image('comparison'), fullPage: true });
  await browser.close();
}

async function photographEditor(): Promise<void> {
  const settings = { 'workbench.colorTheme': 'Default Dark Modern', 'security.workspace.trust.enabled': false };
  const workbench = await Workbench.open(folder, settings, 1.25);
  await workbench.openFile('island.gboml');
  await workbench.status('variables').waitFor();
  await workbench.page.keyboard.press('Control+b');
  await workbench.command('GBOML: Solve');
  await workbench.view
    .getByRole('img', { name: /^Price/ })
    .locator('canvas')
    .waitFor();
  await workbench.page.locator('.notification-toast').waitFor({ state: 'detached' });
  await workbench.goTo(43, 10);
  await workbench.page.waitForTimeout(3000);
  await workbench.command('Show or Focus Hover');
  await workbench.page.locator('.monaco-hover', { hasText: 'total cost' }).waitFor();
  await workbench.page.screenshot({ path: image('vscode') });
  await workbench.close();
}

mkdirSync(folder);
copyFileSync('guide/island.gboml', island);
writeFileSync(join(folder, 'gboml.json'), JSON.stringify({ per: 'VILLAGE.demand', start: '2030-06-03' }));
void photographPages()
  .then(photographEditor)
  .finally(() => rmSync(scratch, { recursive: true }));
