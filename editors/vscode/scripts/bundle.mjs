// Bundles the extension and its views into dist/, with the pages that gbomlc embeds and the notices of all that.

import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const common = { bundle: true, minify: true, metafile: true, logLevel: 'warning' };
mkdirSync('dist', { recursive: true });

const extension = await build({
  ...common,
  entryPoints: ['src/extension.ts'],
  outdir: 'dist',
  platform: 'node',
  target: 'node18',
  external: ['vscode'],
});
const browser = { ...common, outdir: 'dist', target: 'es2022' };
const views = await build({ ...browser, entryPoints: ['views/webview.tsx'] });

for (const page of ['report', 'sweep']) {
  const { outputFiles, metafile } = await build({ ...browser, entryPoints: [`views/${page}.tsx`], write: false });
  const text = (suffix) => outputFiles.find(({ path }) => path.endsWith(suffix)).text;
  writeIfChanged(`dist/${page}.html`, pageTemplate(text('.js'), text('.css'), notices(metafile, { brief: true })));
}
writeIfChanged('dist/views.notices.txt', notices(views.metafile));
writeIfChanged('dist/extension.notices.txt', notices(extension.metafile));
if (existsSync('../../docs/gboml.schema.json')) copyFileSync('../../docs/gboml.schema.json', 'dist/gboml.schema.json');

/** gbomlc puts its JSON in place of the marker. The policy admits this script and this style, and nothing else. */
function pageTemplate(script, style, credits) {
  if (/<!--|<\/script/i.test(script)) throw new Error('the bundle cannot stand inside a script element');
  const hash = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = `default-src 'none'; script-src ${hash(script)}; style-src ${hash(style)}; img-src data:; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>GBOML</title><style>${style}</style></head>
<body><noscript>This page needs JavaScript. Save it, and open it in a browser.</noscript>
<script type="application/json" id="data">@GBOML_DATA@</script>
<script>${script}</script>
<!-- This page contains:
${credits.replaceAll('--', '- -')}
--></body></html>
`;
}

/** The licences of the npm packages that went into a bundle. `brief` names a long licence instead of quoting it. */
function notices(metafile, { brief = false } = {}) {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const entries = [...folders].sort().map((folder) => {
    const { name, version, license, repository } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${name} has no licence file`);
    const text = readFileSync(`${folder}/${file}`, 'utf8').trim();
    const heading = `==== ${name} ${version} (${license}), source at ${repository.url ?? repository}`;
    return brief && text.length > 3000 ? `${heading}\n` : `${heading}\n\n${text}\n`;
  });
  return entries.join('\n');
}

/** An untouched page keeps CMake from embedding it again. */
function writeIfChanged(path, text) {
  if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
}
