import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Results } from '../format.js';
import { bundle, inPackage } from './site.js';

/**
 * The report as one self-contained HTML file. Its security policy lets only its own script run, and lets nothing be
 * fetched.
 */
export async function pageOf(results: Results): Promise<string> {
  const [bundled] = (
    await bundle([inPackage('dist/web/standalone.js')], { minify: true, external: ['webgpu'] })
  ).values();
  const script = Buffer.from(bundled).toString();
  const hash = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>omnifft portability report</title>
<style>${readFileSync(inPackage('page/style.css'), 'utf8')}</style>
<main>
<h1>omnifft portability report</h1>
<noscript>The figures need JavaScript. summary.md, beside this file, has the main results.</noscript>
</main>
<script type="application/json" id="results">${JSON.stringify(results).replaceAll('<', '\\u003c')}</script>
<script type="module">${script}</script>
</html>
`;
}
