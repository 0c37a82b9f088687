// The real VS Code workbench, served by code-server and shown in Chromium, with our .vsix installed.

import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, FrameLocator, Locator, Page } from 'playwright-core';
import { launchBrowser } from './browser';
import { scratchFolder } from './places';

const codeServer = 'test/workbench/node_modules/code-server/out/node/entry.js';
const patience = 90_000;

const quietSettings = {
  'telemetry.telemetryLevel': 'off',
  'workbench.startupEditor': 'none',
  'workbench.enableExperiments': false,
  'workbench.editor.enablePreview': false,
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'git.enabled': false,
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.quickSuggestions': { other: 'off' },
  'editor.suggestOnTriggerCharacters': false,
  'security.workspace.trust.startupPrompt': 'never',
};

export class Workbench {
  private constructor(
    readonly page: Page,
    private readonly browser: Browser,
    private readonly server: ChildProcess,
    private readonly home: string,
  ) {}

  /** The folder opens untrusted, as one from a stranger would. VSIX names a package to use instead of a fresh one. */
  static async open(folder: string, settings: object = {}, scale = 1): Promise<Workbench> {
    const home = scratchFolder();
    // This is a remote window, which takes paths from the machine's settings and the rest from the user's.
    for (const owner of ['User', 'Machine']) {
      mkdirSync(join(home, 'data', owner), { recursive: true });
      writeFileSync(join(home, 'data', owner, 'settings.json'), JSON.stringify({ ...quietSettings, ...settings }));
    }
    const env = { ...process.env, EXTENSIONS_GALLERY: '{}', XDG_CONFIG_HOME: home, XDG_DATA_HOME: home };
    const common = [
      codeServer,
      '--user-data-dir',
      join(home, 'data'),
      '--extensions-dir',
      join(home, 'extensions'),
      '--disable-telemetry',
      '--disable-update-check',
    ];
    execFileSync('node', [...common, '--install-extension', process.env.VSIX ?? pack(join(home, 'package'))], { env });

    const serving = ['--auth', 'none', '--bind-addr', '127.0.0.1:0', '--disable-proxy'];
    const server = spawn('node', [...common, ...serving], { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
    process.once('exit', () => end(server));
    const url = await new Promise<string>((resolve, reject) => {
      let printed = '';
      server.stdout.on('data', (bytes: Buffer) => {
        const address = /listening on (http\S+)\s/.exec((printed += bytes.toString()))?.[1];
        if (address) resolve(address);
      });
      server.once('exit', () => reject(new Error(`code-server ended: ${printed}`)));
    });

    const browser = await launchBrowser();
    const page = await browser.newPage({ viewport: { width: 1600, height: 1000 }, deviceScaleFactor: scale });
    page.setDefaultTimeout(patience);
    await page.goto(`${url}?folder=${encodeURIComponent(folder)}`);
    return new Workbench(page, browser, server, home);
  }

  async close(): Promise<void> {
    await this.browser.close();
    end(this.server);
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** The processes that run the gbomlc inside this workbench's own copy of the extension. */
  serverProcesses(): number[] {
    const isOurs = (id: string) => {
      try {
        return readlinkSync(`/proc/${id}/exe`).startsWith(join(this.home, 'extensions/'));
      } catch {
        return false; // It has ended, or is someone else's.
      }
    };
    return readdirSync('/proc')
      .filter((id) => /^\d+$/.test(id) && isOurs(id))
      .map(Number);
  }

  get editor(): Locator {
    return this.page.locator('.editor-group-container').first();
  }

  status(text: string | RegExp): Locator {
    return this.page.locator('.statusbar-item', { hasText: text }).first();
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator('.notification-toast', { hasText: text }).first();
  }

  /** The extension's panel that is on show. */
  get view(): FrameLocator {
    return this.page
      .locator('iframe.webview.ready[src*="extensionId=gbomlc"]:visible')
      .contentFrame()
      .frameLocator('#active-frame');
  }

  async openFile(name: string): Promise<void> {
    await this.page.locator('.explorer-folders-view').getByRole('treeitem', { name }).click();
    await this.page.locator('.tab.active', { hasText: name }).waitFor();
    await this.page.locator('.editor-group-container.active .view-line').first().waitFor();
  }

  async command(title: string): Promise<void> {
    await this.page.keyboard.press('F1');
    await this.pick(`>${title}`, title);
  }

  /** Types into the open quick pick, and takes an entry. */
  async pick(typed: string, entry = typed): Promise<void> {
    await this.page.locator('.quick-input-box input').fill(typed);
    // The highlight shows that the list has been filtered, and will not move under the click.
    const text = new RegExp(`^${entry.replaceAll('.', '\\.')}$`);
    const has = this.page.locator('.highlight');
    await this.page.locator('.quick-input-list .label-name', { hasText: text, has }).first().click();
  }

  /** Takes an entry of the open list of code actions, which shields itself from clicks. */
  async action(title: string): Promise<void> {
    await this.page.locator('.action-widget', { hasText: title }).waitFor();
    const focused = this.page.locator('.action-widget .monaco-list-row.focused');
    while (!(await focused.innerText()).includes(title)) await this.page.keyboard.press('ArrowDown');
    await this.page.keyboard.press('Enter');
  }

  /** Puts the cursor there, in the model's editor. */
  async goTo(line: number, column: number): Promise<void> {
    await this.editor.locator('.tab.active').click();
    await this.page.keyboard.press('Control+g');
    await this.page.locator('.quick-input-box input').fill(`:${line}:${column}`);
    await this.page.locator('.quick-input-list', { hasText: `line ${line}` }).waitFor();
    await this.page.keyboard.press('Enter');
    await this.status(`Ln ${line}, Col ${column}`).waitFor();
  }

  async replaceAt(line: number, column: number, length: number, text: string): Promise<void> {
    await this.goTo(line, column);
    for (let i = 0; i < length; i++) await this.page.keyboard.press('Delete');
    await this.page.keyboard.type(text);
  }
}

function pack(folder: string): string {
  execFileSync('python3', ['-B', '../../release/package.py', 'native', '--output', folder]);
  return join(folder, readdirSync(folder).find((name) => name.endsWith('.vsix')) ?? '');
}

function end(server: ChildProcess): void {
  if (server.pid && !server.killed && server.exitCode === null) {
    process.kill(-server.pid, 'SIGKILL');
    server.kill('SIGKILL');
  }
}
