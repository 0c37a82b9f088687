// What a user does, step by step: starting the workbench takes longer than all of the steps.

import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { scratchFolder } from './places';
import { Workbench } from './workbench';

// The plant must meet the peak of 30 at 3 a unit, and burns fuel for 60 units at 2: 210 in all.
const model = `#TIMEHORIZON
T = 3;
#NODE PLANT
#PARAMETERS
capex = 3;
#VARIABLES
internal: capacity;
external: power[T];
#CONSTRAINTS
power[t] <= capacty;
capacity <= 50;
#OBJECTIVES
min: capex * capacity;
min: 2 * power[t];
#HYPEREDGE GRID
#PARAMETERS
load = {10, 30, 20};
#CONSTRAINTS
PLANT.power[t] == load[t];
`;

// A market split problem: it has solutions at once, and no proof of optimality for hours.
let seed = 1;
const rows = [0, 1, 2, 3, 4, 5].map((row) => {
  const weights = Array.from({ length: 50 }, () => 1 + ((seed = (seed * 48271) % 2147483647) % 99));
  const half = Math.floor(weights.reduce((a, b) => a + b) / 2);
  return `${weights.map((weight, i) => `${weight} * x[${i}]`).join(' + ')} + over[${row}] - under[${row}] == ${half};`;
});
const endless = `#TIMEHORIZON T = 6;
#NODE SPLIT #VARIABLES internal binary: x[50]; internal: over[T]; internal: under[T];
#CONSTRAINTS over[t] >= 0; under[t] >= 0;
${rows.join('\n')}
#OBJECTIVES min: over[t] + under[t];
`;

const folder = scratchFolder();
const planted = join(folder, 'planted.sh');
let workbench: Workbench;

before(async () => {
  writeFileSync(join(folder, 'plant.txt'), model);
  writeFileSync(join(folder, 'notes.txt'), 'A model starts with\n#TIMEHORIZON\nT = 3;\n');
  writeFileSync(join(folder, 'endless.gboml'), endless);
  writeFileSync(join(folder, 'typed.gboml'), '');
  writeFileSync(planted, `#!/bin/sh\ntouch ${planted}.ran\n`, { mode: 0o755 });
  mkdirSync(join(folder, '.vscode'));
  writeFileSync(
    join(folder, '.vscode/settings.json'),
    JSON.stringify({ 'gboml.serverPath': planted, 'gboml.solverLibrary': planted }),
  );
  workbench = await Workbench.open(folder);
});

after(async () => {
  await workbench.close();
  rmSync(folder, { recursive: true });
});

/** A failed step leaves the later ones nothing to stand on, so they fail at once instead of waiting in turn. */
let failed = false;
function step(name: string, action: () => Promise<void>): void {
  test(name, async () => {
    assert.ok(!failed, 'an earlier step failed');
    try {
      // VS Code hides a fourth notification within 800 ms.
      await workbench.page.waitForTimeout(900);
      await action();
    } catch (error) {
      failed = true;
      await workbench.page.screenshot({ path: 'out/failure.png' });
      throw error;
    }
  });
}

const objectiveIs = (text: string) => workbench.view.locator('#objective').getByText(text, { exact: true }).waitFor();

step('a .txt model becomes GBOML and gets a squiggle, while notes stay text', async () => {
  await workbench.openFile('plant.txt');
  await workbench.page.locator('.squiggly-error').waitFor();
  await workbench.openFile('notes.txt');
  await workbench.status('Plain Text').waitFor();
  await workbench.openFile('plant.txt');
  await workbench.status(/^\s*GBOML\s*$/).waitFor();
});

step('the untrusted workspace does not get its own server run', async () => {
  await workbench.status('Restricted Mode').waitFor();
  assert.ok(!existsSync(`${planted}.ran`));
});

step('the graph marks the faulty node, and follows the quick fix that mends it', async () => {
  await workbench.command('GBOML: Show Model Graph');
  await workbench.view.getByRole('button', { name: /^PLANT, .*1 error$/ }).waitFor();
  await workbench.goTo(10, 15);
  await workbench.page.keyboard.press('Control+.');
  await workbench.page.locator('.action-widget .monaco-list-row.focused', { hasText: 'capacity' }).waitFor();
  await workbench.page.keyboard.press('Enter');
  await workbench.page.locator('.squiggly-error').waitFor({ state: 'detached' });
  await workbench.view.getByRole('button', { name: 'PLANT, 4 variables, 4 constraints', exact: true }).waitFor();
  await workbench.status('4 variables, 7 constraints').waitFor();
});

step('a click in the graph leads to the source', async () => {
  await workbench.view.getByRole('button', { name: /^GRID/ }).click();
  await workbench.status('Ln 15, Col 12').waitFor();
  await workbench.page.locator('.tab', { hasText: 'Model Graph' }).click({ button: 'middle' });
});

step('hover gives a count', async () => {
  await workbench.goTo(10, 11);
  await workbench.command('Show or Focus Hover');
  await workbench.page.locator('.monaco-hover', { hasText: '3 constraints' }).waitFor();
  await workbench.page.keyboard.press('Escape');
});

step('go to definition reaches the variable', async () => {
  await workbench.goTo(19, 9);
  await workbench.page.keyboard.press('F12');
  await workbench.status('Ln 8, Col 11').waitFor();
});

step('Solve in the title bar shows the objective of the unsaved buffer, with its plots', async () => {
  await workbench.editor.locator('.editor-actions .codicon-play').click();
  await objectiveIs('210');
  await workbench.view
    .getByRole('img', { name: /^Price of GRID/ })
    .locator('canvas')
    .waitFor();
  await workbench.status('optimal 210').waitFor();
});

step('an edit makes the results stale, and the code lens solves again and shows the change', async () => {
  await workbench.replaceAt(5, 9, 1, '10');
  await workbench.view.getByText('The model has changed since this solve.').waitFor();
  await workbench.editor.locator('.codelens-decoration a', { hasText: 'Solve' }).first().click();
  await objectiveIs('420');
  await workbench.view.locator('.summary').getByText('+100%').waitFor();
});

step('a quick trial shortens the horizon, also when solved again, and a solver can be chosen', async () => {
  await workbench.command('GBOML: Quick Trial with a Shorter Horizon...');
  await workbench.page.getByText('Number of steps to solve').first().waitFor();
  await workbench.page.locator('.quick-input-box input').fill('1');
  await workbench.page.keyboard.press('Enter');
  await objectiveIs('120');
  await workbench.replaceAt(14, 6, 1, '3');
  await workbench.view.getByRole('button', { name: 'Solve again' }).click();
  await objectiveIs('130');
  await workbench.replaceAt(14, 6, 1, '2');
  await workbench.command('GBOML: Solve with a Chosen Solver...');
  await workbench.page.locator('.quick-input-title', { hasText: 'Solve with' }).waitFor();
  for (const name of ['Interior point', 'Xpress'])
    await workbench.page.locator('.quick-input-list').getByText(name).waitFor();
  await workbench.pick('Cbc');
  await objectiveIs('420');
  await workbench.view.getByText(/^cbc, /).waitFor();
});

step('export writes the unsaved model', async () => {
  await workbench.command('GBOML: Export...');
  await workbench.page.locator('.quick-input-title', { hasText: 'Export as' }).waitFor();
  await workbench.pick('LP');
  await workbench.page
    .locator('.quick-input-list')
    .getByText('notes.txt')
    .or(workbench.page.locator('.quick-input-list').getByText('.vscode'))
    .first()
    .waitFor();
  await workbench.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await workbench.notification('Wrote plant.lp').waitFor();
  assert.match(readFileSync(join(folder, 'plant.lp'), 'utf8'), /10 PLANT\.capacity/);
});

step('a chart is saved as a picture', async () => {
  await workbench.view
    .getByRole('group', { name: 'Export Cost per node' })
    .getByRole('button', { name: 'PNG' })
    .click();
  await workbench.page.locator('.quick-input-list').getByText('notes.txt').waitFor();
  await workbench.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await workbench.notification('Wrote cost-per-node.png').waitFor();
  assert.equal(readFileSync(join(folder, 'cost-per-node.png')).toString('latin1', 1, 4), 'PNG');
});

step('the flow for the cost per unit is picked once', async () => {
  await workbench.view.getByRole('button', { name: 'Cost per unit…' }).click();
  await workbench.page.locator('.quick-input-title', { hasText: 'Divide the cost' }).waitFor();
  await workbench.pick('GRID.load');
  await workbench.page.locator('.quick-input-title', { hasText: 'Cost per unit of' }).waitFor();
  await workbench.page.keyboard.press('Enter');
  await workbench.view.locator('#per-unit').getByText('7', { exact: true }).waitFor();
  assert.match(readFileSync(join(folder, 'gboml.json'), 'utf8'), /"per": "GRID.load"/);
});

step('a sweep starts on a parameter, and is plotted', async () => {
  await workbench.goTo(5, 2);
  await workbench.page.keyboard.press('Control+.');
  await workbench.action('Sweep PLANT.capex from 5 to 15');
  await workbench.page.locator('.quick-input-title', { hasText: 'Sweep PLANT.capex' }).waitFor();
  await workbench.page.keyboard.press('Enter');
  await workbench.page.locator('.tab.active', { hasText: 'GBOML Sweep' }).waitFor();
  await workbench.view.getByRole('img', { name: 'Objective against PLANT.capex' }).locator('circle').nth(4).waitFor();
  await workbench.page.locator('.tab', { hasText: 'GBOML Sweep' }).click({ button: 'middle' });
});

step('every solve was kept, and two are compared', async () => {
  await workbench.command('GBOML: Show and Compare Runs');
  await workbench.page.locator('.tab.active', { hasText: 'GBOML Runs' }).waitFor();
  await workbench.view.locator('#difference').getByText('+223%').waitFor();
  await workbench.view.getByRole('button', { name: /^Name/ }).last().click();
  await workbench.page.locator('.quick-input-box input').fill('first');
  await workbench.page.keyboard.press('Enter');
  await workbench.view.getByLabel('Compare first').check();
  await workbench.view.getByText('3 → 10').waitFor();
  await workbench.page.locator('.tab', { hasText: 'GBOML Runs' }).click({ button: 'middle' });
});

step('an infeasible solve offers an explanation, which marks the lines', async () => {
  await workbench.replaceAt(11, 13, 2, '25');
  await workbench.command('GBOML: Solve');
  await workbench.view.getByText('The last solve ended as infeasible.').waitFor();
  assert.equal(await workbench.view.getByText('optimal').count(), 0);
  await workbench.notification('The model is infeasible.').getByRole('button', { name: 'Explain' }).click();
  await workbench.page.locator('.markers-panel').getByText('3 statements cannot all hold at t = 1').first().waitFor();
  await workbench.editor.locator('.squiggly-error, .squiggly-warning').first().waitFor();
});

step('a crashed server is reported, and can be restarted', async () => {
  for (const id of workbench.serverProcesses()) process.kill(id, 'SIGKILL');
  await workbench.notification('stopped unexpectedly').getByRole('button', { name: 'Restart Server' }).click();
  await workbench.status('4 variables, 7 constraints').waitFor();
});

step('the results, and that the last solve failed, survive a reload of the window', async () => {
  await workbench.command('File: Save All Files');
  await workbench.page.locator('.tab.dirty').waitFor({ state: 'detached' });
  await workbench.command('Developer: Reload Window');
  await workbench.page.waitForEvent('load');
  await workbench.status('infeasible').waitFor();
  await objectiveIs('420');
  await workbench.view.getByText('The last solve ended as infeasible.').waitFor();
});

step('a solve has a log, and can be cancelled', async () => {
  await workbench.openFile('endless.gboml');
  await workbench.status('62 variables').waitFor();
  await workbench.command('GBOML: Solve');
  await workbench.command('GBOML: Show Solver Log');
  await workbench.page.locator('.output-view .view-line', { hasText: /\d/ }).first().waitFor();
  await workbench.notification('Solving').getByRole('button', { name: 'Cancel' }).click();
  await workbench.status(/cancelled|feasible \d/).waitFor();
});

step('the walkthrough leads to a solved and plotted model', async () => {
  await workbench.command('View: Close Other Editors in Group');
  await workbench.command('GBOML: Get Started');
  await workbench.page.locator('.gettingStartedContainer').getByText('New Model', { exact: true }).click();
  await workbench.status('1,179 variables').waitFor();
  await workbench.page.keyboard.press('Control+Alt+Enter');
  await workbench.status(/optimal 1,?\d{3}/).waitFor();
  await workbench.view
    .getByRole('img', { name: /^Price of GRID/ })
    .locator('canvas')
    .waitFor();
});

step('headings find their place as they are typed, and so does a snippet', async () => {
  const { keyboard } = workbench.page;
  await workbench.openFile('typed.gboml');
  await workbench.status('0 variables').waitFor();
  await workbench.page.locator('.editor-group-container.active .view-lines').click();
  const lines = [
    '#TIMEHORIZON',
    'T = 2;',
    '#NODE A',
    '#VARIABLES',
    'internal: x;',
    '#CONSTRAINTS',
    'x >= 1;',
    '#OBJECTIVES',
    'min: x;',
  ];
  for (const line of lines) {
    await keyboard.type(line, { delay: 20 });
    await workbench.page.waitForTimeout(300);
    await keyboard.press('Enter');
    await workbench.page.waitForTimeout(300);
  }
  await keyboard.type('storag');
  await keyboard.press('Control+Space');
  await workbench.page.locator('.suggest-widget .monaco-list-row.focused', { hasText: 'storage' }).waitFor();
  await keyboard.press('Enter');
  await workbench.status('8 variables').waitFor();
  await keyboard.press('Control+s');
  await workbench.page.locator('.tab.active.dirty', { hasText: 'typed.gboml' }).waitFor({ state: 'detached' });
  const indentation = readFileSync(join(folder, 'typed.gboml'), 'utf8')
    .split('\n')
    .map((line) => line.search(/\S/));
  assert.deepEqual(indentation.slice(0, 12), [0, 4, 0, 4, 8, 4, 8, 4, 8, 0, 4, 8]);
});

step('a missing server is reported with the setting that names it', async () => {
  await workbench.close();
  workbench = await Workbench.open(folder, { 'gboml.serverPath': join(folder, 'absent') });
  await workbench.openFile('endless.gboml');
  await workbench.notification(/Cannot start .*absent: there is no such program.*gboml\.serverPath/).waitFor();
  await workbench.status('GBOML server stopped').waitFor();
  assert.ok(!existsSync(`${planted}.ran`));
});
