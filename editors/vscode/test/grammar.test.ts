import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { OnigScanner, OnigString, loadWASM } from 'vscode-oniguruma';
import { INITIAL, Registry, parseRawGrammar } from 'vscode-textmate';
import { looksLikeModel } from '../src/detect';
import { corpus, modelsIn, needsCorpus, root } from './places';

/** The tree-sitter capture that each TextMate scope stands for. */
const captures = [
  ['comment', 'comment'],
  ['constant.numeric', 'number'],
  ['string', 'string'],
  ['keyword.operator.word', 'keyword.operator'],
  ['keyword.operator', 'operator'],
  ['keyword', 'keyword'],
  ['storage.type', 'type.builtin'],
  ['support.function', 'function.builtin'],
  ['punctuation.bracket', 'punctuation.bracket'],
  ['punctuation.separator', 'punctuation.delimiter'],
  ['entity.name.type', 'type'],
  ['entity.name.function.label', 'label'],
  ['variable.other.constant', 'constant'],
  ['variable.parameter', 'variable.parameter'],
  ['variable.language', 'variable.builtin'],
  ['variable.other', 'variable'],
] as const;

const grammarFolder = join(root, 'grammar/tree-sitter-gboml');
const sources = [join(grammarFolder, 'src/parser.c'), 'test/tree-sitter-tokens.c'];
execFileSync('cc', ['-I', join(grammarFolder, 'src'), ...sources, '-ltree-sitter', '-o', 'out/tree-sitter-tokens']);

const registry = new Registry({
  onigLib: loadWASM(readFileSync('node_modules/vscode-oniguruma/release/onig.wasm')).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync('syntaxes/gboml.tmLanguage.json', 'utf8'), '.json')),
});

/** One capture per character; nothing if the text has a syntax error. The text is ASCII. */
function byTreeSitter(text: string): (string | undefined)[] | undefined {
  const query = readFileSync(join(grammarFolder, 'queries/highlights.scm'), 'utf8');
  const { status, stdout } = spawnSync('out/tree-sitter-tokens', [query], { input: text, encoding: 'utf8' });
  if (status === 1) return undefined;
  assert.equal(status, 0);
  const kinds = new Array<string | undefined>(text.length).fill(undefined);
  for (const [first, end, capture] of stdout.split('\n').map((line) => line.split(' '))) {
    // The C library leaves the query's predicates to its caller.
    const isTime = /^[tT]$/.test(text.slice(Number(first), Number(end)));
    if (capture === 'variable.builtin' ? isTime : capture !== 'variable' || !isTime) {
      kinds.fill(capture, Number(first), Number(end));
    }
  }
  return kinds;
}

/** Returns how many files were compared. */
async function compare(files: string[]): Promise<number> {
  const grammar = await registry.loadGrammar('source.gboml');
  assert.ok(grammar);
  const differences: string[] = [];
  let compared = 0;
  for (const file of files) {
    const text = readFileSync(file, 'utf8')
      .replace(/^\uFEFF/, '')
      .replace(/\r\n?/g, '\n')
      .replace(/[^\n\t -~]/g, '?');
    const expected = byTreeSitter(text);
    if (!expected) continue;
    ++compared;
    let state = INITIAL;
    let offset = 0;
    for (const [number, line] of text.split('\n').entries()) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      for (const { startIndex, endIndex, scopes } of tokens) {
        const capture = captures.find(([scope]) => scopes.at(-1)?.startsWith(scope))?.[1];
        for (let i = startIndex; i < Math.min(endIndex, line.length); i++) {
          const wanted = expected[offset + i];
          if (capture !== wanted)
            differences.push(`${file}:${number + 1}:${i + 1} is ${capture ?? 'plain'}, not ${wanted ?? 'plain'}`);
        }
      }
      state = ruleStack;
      offset += line.length + 1;
    }
  }
  assert.deepEqual(differences.slice(0, 10), []);
  return compared;
}

test('TextMate and tree-sitter agree on every character of the valid conformance cases', async () => {
  assert.ok((await compare(modelsIn(join(root, 'tests/conformance/valid')))) > 50);
});

test('TextMate and tree-sitter agree on every character of the corpus', needsCorpus, async () => {
  const files = modelsIn(corpus);
  assert.equal(await compare(files), files.length);
});

test('every model of the corpus is recognised by its content', needsCorpus, () => {
  for (const file of modelsIn(corpus)) assert.ok(looksLikeModel(readFileSync(file, 'utf8')), file);
});

test('other text is not taken for a model', () => {
  const others = [
    '',
    '1\n2\n3',
    '# NODE list',
    '#GLOBAL warming notes\n',
    '#NODES\nx = 1',
    'Write\n#NODE A\n#VARIABLES',
    '#LINK to the paper',
  ];
  for (const text of others) assert.equal(looksLikeModel(text), false, text);
  const models = [
    '\uFEFF// costs in €\r\n#TIMEHORIZON\r\nT=',
    '#NODE A // a plant\n#VARIABLES',
    '#GLOBAL #NODE A',
    '#LINK L = import',
  ];
  for (const text of models) assert.ok(looksLikeModel(text), text);
});
