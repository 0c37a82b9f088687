// The pages that gbomlc writes, opened from disk in a browser without a network.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { type Series, decode, seriesIn } from '../views/charts/series';
import type { ReportData } from '../views/data';
import { launchBrowser } from './browser';
import { corpus, gbomlc, hub, needsCorpus, scratchFolder } from './places';

const markup = '</script><img src=x onerror=document.title=1><!--';

// The sun gives 2, 0 and 4, and 3 a step is needed. Gas fills the gaps of 1 and 3, at 5 a unit.
const model = `#TIMEHORIZON T = 3; // ${markup}
#GLOBAL gas_price = 5;
#NODE SITE
  #NODE SUN #PARAMETERS yield = {2, 0, 4};
  #VARIABLES internal: size; external: power[T];
  #CONSTRAINTS size == 1; power[t] <= yield[t] * size; #OBJECTIVES min: 7 * size;
#VARIABLES external: out[T] <- SUN.power[T];
#NODE GAS #VARIABLES internal: peak; external: power[T];
#CONSTRAINTS power[t] >= 0; power[t] <= peak; #OBJECTIVES min: global.gas_price * power[t]; min: peak;
#HYPEREDGE GRID #CONSTRAINTS SITE.out[t] + GAS.power[t] == 3;
`;

const folder = scratchFolder();
let browser: Browser;
let problems: string[] = [];

before(async () => (browser = await launchBrowser()));
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  const seen = problems;
  problems = [];
  assert.deepEqual(seen, []);
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function write(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function report(file: string, ...options: string[]): string {
  const output = join(folder, 'report.html');
  execFileSync(gbomlc, ['solve', file, '-o', output, ...options], { stdio: 'pipe' });
  return output;
}

function dataOf(file: string): ReportData {
  return JSON.parse(/id="data">([^<]*)</.exec(readFileSync(file, 'utf8'))?.[1] ?? '') as ReportData;
}

function seriesOf(data: ReportData, id = -1): Series {
  return decode(seriesIn(data, id) ?? assert.fail());
}

/** Any error, breach of the security policy or request for another file fails the test. */
async function open(file: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
  const url = pathToFileURL(file).href;
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => request.url() !== url && problems.push(request.url()));
  await page.goto(url);
  return page;
}

test('the data hold each term of a balance, and its dual as a price', () => {
  const data = dataOf(report(write('site.gboml', model)));
  const { results, graph } = data;
  const values = (id?: number) => [...seriesOf(data, id).mean];
  const [balance] = results.balances;
  assert.ok(balance);
  assert.deepEqual(
    balance.terms.map(({ name, supplies, series }) => [name, supplies, values(series)]),
    [
      ['SITE.out', true, [2, 0, 3]],
      ['GAS.power', true, [1, 3, 0]],
      ['fixed amount', false, [3, 3, 3]],
    ],
  );
  assert.deepEqual(values(balance.price), [5, 6, 0]);
  assert.deepEqual(
    graph.links.map(({ node }) => node),
    ['SITE.SUN', 'GAS'],
  );
});

test('a balance written with its uses first still shows supply as supply', () => {
  const reversed = model
    .replaceAll('power', 'power_out')
    .replace(/SITE\.out\[t\] \+ .* == 3/, '3 == SITE.out[t] + GAS.power_out[t]');
  const data = dataOf(report(write('reversed.gboml', reversed)));
  const { results } = data;
  assert.deepEqual(
    results.balances[0]?.terms.map(({ supplies }) => supplies),
    [true, true, false],
  );
  assert.deepEqual([...seriesOf(data, results.balances[0].price).mean], [5, 6, 0]);
});

test('the report shows results, sorts, searches and leads to the source', async () => {
  const page = await open(report(write('site.gboml', model)));
  assert.equal(await page.locator('#objective').innerText(), '30');
  assert.deepEqual(await page.getByRole('region', { name: 'Cost per node' }).locator('.link').allInnerTexts(), [
    'GAS',
    'SITE.SUN',
  ]);
  await page.getByText('No series in this report was thinned.').waitFor();

  await page.getByRole('button', { name: 'Value' }).click();
  await page.locator('tbody tr:first-child', { hasText: 'GAS.peak' }).waitFor();
  await page.getByLabel('Search scalars').fill('sun');
  await page.getByRole('button', { name: 'GAS.peak' }).waitFor({ state: 'detached' });
  await page.getByRole('button', { name: 'SITE.SUN.size' }).press('Enter');
  assert.match(await page.locator('dialog .current').innerText(), /internal: size/);
});

test('the graph nests nodes, and is reached by keyboard', async () => {
  const page = await open(report(write('site.gboml', model)));
  await page.getByRole('button', { name: 'Model graph' }).press('Enter');
  const box = async (name: RegExp) => (await page.getByRole('button', { name }).boundingBox()) ?? assert.fail();
  const [site, sun] = [await box(/^SITE,/), await box(/^SITE\.SUN,.*cost 7/)];
  assert.ok(site.x < sun.x && sun.x + sun.width < site.x + site.width && site.y < sun.y);
  await page.getByRole('button', { name: /^GRID/ }).focus();
  await page.locator('.inspector .entry', { hasText: 'GAS.power' }).getByText('1.333 per step').waitFor();
  await page.keyboard.press('Enter');
  assert.match(await page.locator('dialog .current').innerText(), /^#HYPEREDGE GRID/);
});

test('comments and file names stay text', async () => {
  const page = await open(report(write('<img src=x> & "b".gboml', model)));
  assert.equal(await page.locator('h1').innerText(), '<img src=x> & "b".gboml');
  await page.getByRole('button', { name: 'GAS', exact: true }).click();
  assert.ok((await page.locator('dialog li').first().innerText()).endsWith(markup));
  assert.equal(await page.locator('img').count(), 0);
});

test('the theme follows the system and the switch', async () => {
  const page = await open(report(write('site.gboml', model)));
  const scheme = () => page.evaluate(() => getComputedStyle(document.body).colorScheme);
  await page.emulateMedia({ colorScheme: 'dark' });
  assert.equal(await scheme(), 'dark');
  await page.getByRole('button', { name: /light and dark/ }).click();
  assert.equal(await scheme(), 'light');
});

/** Five years by the hour, with a daily pattern of its own and one peak in each node. */
function longReport(count: number): string {
  const nodes = Array.from(
    { length: count },
    (_, i) => `#NODE N${i} #VARIABLES internal: x[T];
    #CONSTRAINTS x[t] == mod(t, 24) - ${count - 1 - i} where t != 31337; x[31337] == 900; #OBJECTIVES min: x[0];`,
  );
  const file = report(write('long.gboml', `#TIMEHORIZON T = 43800;\n${nodes.join('\n')}`));
  assert.ok(statSync(file).size < 10e6);
  return file;
}

test('two million values keep every step, and their zeros, at a size that can be mailed', () => {
  const data = dataOf(longReport(46));
  const { mean, stride, quantum = NaN } = seriesOf(data, 40);
  assert.deepEqual([stride, mean.length, mean[5], mean[43800 - 19]], [1, 43800, 0, 0]);
  assert.ok(quantum < 0.014);
  assert.ok(mean.every((value, t) => Math.abs(value - (t === 31337 ? 900 : (t % 24) - 5)) <= 0.51 * quantum));
});

test('three million values are thinned, and keep their peaks', async () => {
  const file = longReport(66);
  const data = dataOf(file);
  const { stride } = data;
  const { max, duration } = seriesOf(data, 65);
  assert.equal(max[Math.floor(31337 / stride)], 900);
  assert.deepEqual([duration?.at(0), duration?.at(-1)], [900, 0]);

  const page = await open(file);
  await page.getByText(`maximum of up to ${stride} steps`).waitFor();
  const chart = page.getByRole('img', { name: /^Time series/ });
  await chart.press('0');
  await page.getByText('steps 0 to 43,799').waitFor();
  await chart.press('+');
  await page.getByText('steps 10,950 to 32,849').waitFor();

  const { x, y, width } = (await chart.locator('.u-over').boundingBox()) ?? assert.fail();
  await page.mouse.move(x + width / 4, y + 50);
  await page.getByText(/^Mean of steps 16,\d+ to/).waitFor();
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + 50, { steps: 4 });
  await page.mouse.up();
  await page.getByText(/^steps 16,\d+ to 21,\d+$/).waitFor();
});

for (const file of [hub, join(corpus, 'towards_co2_valorization/multi_hub.gboml')]) {
  test(`no two blocks overlap in the graph of ${file.slice(corpus.length + 1)}`, needsCorpus, async () => {
    const output = report(file, '--horizon', '168');
    const page = await open(output);
    const { graph, results } = dataOf(output);
    await page.getByRole('button', { name: 'Model graph' }).click();
    if (results.unbuilt.length > 0) await page.getByRole('button', { name: /unbuilt node/ }).click();
    await page
      .locator('.block')
      .nth(graph.blocks.length - 1)
      .waitFor();
    const boxes = await page
      .locator('.block')
      .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON() as DOMRect));
    assert.equal(boxes.length, graph.blocks.length);
    const apart = (a: DOMRect, b: DOMRect) =>
      a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top;
    assert.ok(boxes.every((a, i) => boxes.slice(0, i).every((b) => apart(a, b))));
  });
}

function sweep(...options: string[]): Promise<Page> {
  execFileSync(gbomlc, ['sweep', write('site.gboml', model), ...options, '-o', join(folder, 'sweep')], {
    stdio: 'pipe',
  });
  return open(join(folder, 'sweep/summary.html'));
}

async function exported(page: Page, name: string | RegExp, format: string): Promise<Buffer> {
  const download = page.waitForEvent('download');
  await page.getByRole('group', { name }).getByRole('button', { name: format }).click();
  return readFileSync(await (await download).path());
}

test('named scenarios are bars, and their names stay text', async () => {
  const page = await sweep('--scenarios', write('table.csv', `scenario,global.gas_price\n${markup},10\n=cheap,1\n`));
  const bars = page.getByRole('img', { name: 'Objective against scenario' });
  await bars.waitFor();
  assert.equal(await bars.locator('rect').count(), 2);
  assert.deepEqual(await page.locator('tbody td').allInnerTexts(), [
    markup,
    '10',
    'optimal',
    '50',
    '=cheap',
    '1',
    'optimal',
    '14',
  ]);
  assert.match(String(await exported(page, 'Export Sweep of Objective', 'CSV')), /^'=cheap,14\r$/m);
  assert.doesNotMatch(String(await exported(page, 'Export Sweep of Objective', 'SVG')), /<img/);
  assert.equal(await page.locator('img').count(), 0);

  await page.getByLabel('Plot against').selectOption('global.gas_price');
  await page.locator('.picture circle').first().waitFor();
  assert.equal(await page.locator('.picture path').count(), 0);
});

test('a grid is a line, its setup is stated, and unlike quantities get an axis each', async () => {
  const page = await sweep('--grid', 'global.gas_price=1,2,4', '--horizon', '2', '--set', 'SITE.SUN.yield={1,1,1}');
  await page.getByText('2 steps, in place of 3').waitFor();
  await page.getByText('SITE.SUN.yield = {1,1,1}').waitFor();
  const line = page.getByRole('img', { name: 'Objective against global.gas_price' });
  assert.deepEqual([await line.locator('circle').count(), await line.locator('path').count()], [3, 1]);
  for (const name of ['GAS.peak', 'SITE.SUN.size']) await page.getByRole('img', { name: `${name} against` }).waitFor();
});

const wind = `#NODE WIND #PARAMETERS price = 100; #VARIABLES internal: size; external: power[T];
#CONSTRAINTS size >= 0; power[t] >= 0; power[t] <= size; #OBJECTIVES min: price * size;`;

test('the tornado leads to its lines, and an unbuilt node is folded away and told what it lacks', async () => {
  const page = await open(
    report(write('wind.gboml', model.replace('#HYPER', `${wind}\n#HYPER`).replace('== 3', '+ WIND.power[t] == 3'))),
  );
  const tornado = page.getByRole('region', { name: 'What matters' });
  assert.match(await tornado.locator('.bar-row').first().innerText(), /global\.gas_price\s+\+0\.67%/);
  await tornado.locator('.track').first().click();
  assert.match(await page.locator('dialog .current').innerText(), /gas_price = 5/);
  await page.keyboard.press('Escape');

  await page
    .getByRole('region', { name: 'Not built' })
    .getByText(/89% cheaper/)
    .waitFor();
  assert.equal(await page.getByRole('button', { name: 'WIND.size' }).count(), 0);
  await page.getByRole('button', { name: 'Show 1 unbuilt node' }).click();
  await page.getByRole('button', { name: 'WIND.size' }).waitFor();
});

test('a mixed-integer result has its bound and gap, and prices say how far they hold', async () => {
  const page = await open(report(write('whole.gboml', model.replace('internal: peak', 'internal integer: peak'))));
  assert.match(await page.locator('.summary dl').innerText(), /bound\s+30\s+gap\s+0%/i);
  await page.getByText('Price, with the integers fixed').waitFor();
  const twice = await open(report(write('twice.gboml', `${model}2 * SITE.out[t] + 2 * GAS.power[t] == 6;`)));
  await twice.getByText(/^Not unique in \d of 3 steps/).waitFor();
});

test('every chart is exported as SVG, PNG and CSV, with dates and units, and black on white', async () => {
  mkdirSync(join(folder, 'dated'));
  write('dated/gboml.json', '{"start": "2030-01-01", "per": "TOWN.power"}');
  const days = `#TIMEHORIZON T = 48; #NODE GAS #VARIABLES
    external: power[T]; // MW
    #OBJECTIVES min: 2 * power[t]; #NODE TOWN #PARAMETERS base = 1; #VARIABLES external: power[T];
    #CONSTRAINTS power[t] == base + t; #HYPEREDGE GRID #CONSTRAINTS GAS.power[t] == TOWN.power[t];`;
  const page = await open(report(write('dated/days.gboml', days)));
  await page.emulateMedia({ colorScheme: 'dark' });
  assert.equal(await page.locator('#per-unit').innerText(), '2');
  await page.getByRole('img', { name: /^Heat map/ }).waitFor();
  const tables = {
    'Cost per node': /^GAS,2352,2\r$/m,
    'Dispatch of': /^time,supply GAS\.power \(MW\),use TOWN\.power \(MW\)\r\n2030-01-01 00:00,1,1\r$/m,
    'Price of': /^2030-01-02 23:00,2\r$/m,
    Sensitivity: /^TOWN\.base,1,false,96,/m,
    'Time series': /^2030-01-02 00:00,25\r$/m,
    'Duration curve': /^0,48\r$/m,
    'Heat map': /^2030-01-02,25,26,/m,
    Flows: /^GRID,GAS\.power,supply,24\.5,1176,MW\r$/m,
    'Model graph': /^GRID,TOWN,power,use,24\.5\r$/m,
  };
  for (const [name, table] of Object.entries(tables)) {
    if (name === 'Model graph') await page.getByRole('button', { name }).click();
    assert.match(String(await exported(page, `Export ${name}`, 'CSV')).slice(1), table);
    const svg = String(await exported(page, `Export ${name}`, 'SVG'));
    assert.match(svg, /^<svg xmlns=.*<desc>days\.gboml; 48 steps<\/desc>.*<text [^>]*fill="rgb\(29,35,43\)"/);
    assert.doesNotMatch(svg, /class=|NaN|color\(/);
    const png = await exported(page, `Export ${name}`, 'PNG');
    assert.equal(png.readUInt32BE(16), Math.floor(3 * Number(/ width="([\d.]+)"/.exec(svg)?.[1])));
    await page.waitForTimeout(300); // Chromium drops downloads beyond ten a second.
  }
});

test('a comparison shows the changed inputs beside the changed costs', async () => {
  const file = write('compared.gboml', model);
  report(file, '--save', 'before');
  report(write('compared.gboml', model.replace('gas_price = 5', 'gas_price = 10')), '--save', markup);
  execFileSync(gbomlc, ['compare', 'before', markup, '-o', 'both.html'], { cwd: folder, stdio: 'pipe' });
  const page = await open(join(folder, 'both.html'));
  assert.match(await page.getByRole('region', { name: /inputs/ }).innerText(), /global\.gas_price\s+5 → 10/);
  assert.match(await page.locator('.bar-row').innerText(), /GAS\s+\+20/);
  assert.equal(await page.locator('img').count(), 0);
});
