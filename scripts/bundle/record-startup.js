// Writes startup.json: for each package, the top-level functions of its bundled files that first-calls.js runs.
import { readFileSync, writeFileSync } from 'node:fs';
import { Session } from 'node:inspector/promises';

const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.startPreciseCoverage', { callCount: true });
await import('./first-calls.js');
const { result } = await session.post('Profiler.takePreciseCoverage');

/** The packages that every process loads in full. Of the other backends it loads only a short declaration. */
const names = { core: [], simd: [], js: [], wasm: [], omnifft: [] };
for (const { url, functions } of result) {
  const list = names[url.match(/([^/]+)\/dist\/bundle\/[^/]+$/)?.[1]];
  if (!list) continue;
  const code = readFileSync(new URL(url), 'utf8');
  for (const { ranges } of functions) {
    const [{ count, startOffset }] = ranges;
    // This leaves out the suffix that the bundler adds where two modules use one name.
    const name = code.slice(startOffset).match(/^(?:async )?function[* ]+(\w+)/)?.[1];
    if (name && count > 0) list.push(name);
  }
}
// A list is one string, to keep the file short.
const lists = Object.entries(names).map(([folder, list]) => [folder, [...new Set(list)].sort().join(' ')]);
writeFileSync(new URL('startup.json', import.meta.url), `${JSON.stringify(Object.fromEntries(lists), null, 2)}\n`);
