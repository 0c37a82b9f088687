// Where things are. Tests run from the extension's folder.

import { existsSync, mkdtempSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const root = resolve('../..');
export const gbomlc = process.env.GBOMLC ?? join(root, 'build/gbomlc');
export const corpus = resolve(root, '../shared/corpus');
export const hub = join(corpus, 'remote_energy_supply_chain/remote_hub_wacc.txt');
export const needsCorpus = { skip: !existsSync(corpus) && 'the corpus is not in ../shared/corpus' };

export function modelsIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => /\.(txt|gboml)$/.test(name)).map((name) => join(folder, name));
}

export function scratchFolder(): string {
  return mkdtempSync(join(tmpdir(), 'gboml-'));
}
