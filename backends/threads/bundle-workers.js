// Turns the workers' compiled modules into text, and writes the module that src/worker/scripts.d.ts describes.
// Workers start from text because most bundlers would leave a worker's file behind: see docs/threads.md.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const folder = new URL('dist/worker/', import.meta.url);

function exportAsText(name, entry, options) {
  const { outputFiles } = buildSync({
    absWorkingDir: fileURLToPath(folder),
    entryPoints: [entry],
    bundle: true,
    write: false,
    target: 'es2022',
    // Names are kept, for stack traces and profiles.
    minifyWhitespace: true,
    ...options,
  });
  return `export const ${name} = ${JSON.stringify(outputFiles[0].text)};\n`;
}

writeFileSync(
  new URL('scripts.js', folder),
  exportAsText('NODE_WORKER_SCRIPT', './node.js', { platform: 'node', format: 'cjs' }) +
    exportAsText('WEB_WORKER_SCRIPT', './web.js', { platform: 'browser', format: 'iife' }),
);
