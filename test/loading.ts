// Looks at how a new Node process loads the packages that a folder can import.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect } from 'vitest';

/** What a module with this source prints. */
export async function outputOf(source, cwd, flags = []) {
  const words = [...flags, '--input-type=module', '--eval', source];
  return (await promisify(execFile)(process.execPath, words, { cwd })).stdout.trim();
}

/** The URLs of the files that Node loads to import an entry. */
export async function modulesLoadedBy(entry, cwd) {
  const source = `import { Session } from 'node:inspector';
    await import('${entry}');
    const [session, urls] = [new Session(), []];
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
    session.post('Debugger.enable');
    console.log(JSON.stringify(urls.filter((url) => /^file:.*js$/.test(url))));`;
  return JSON.parse(await outputOf(source, cwd));
}

/** Checks that a refusal's stack trace names the lines of TypeScript that made it, in core and in omnifft. */
export async function expectTraceToSources(cwd, flags = []) {
  const source = `import { planSync } from 'omnifft/sync';
    try { planSync({ kind: 'fft', shape: [-1] }); } catch ({ stack }) { console.log(stack); }`;
  const stack = await outputOf(source, cwd, ['--enable-source-maps', '--stack-trace-limit=50', ...flags]);
  const frames = [...stack.matchAll(/([^\s(]+\.ts):(\d+):\d+/g)];
  const lines = frames.map(([, path, line]) => readFileSync(path, 'utf8').split('\n')[line - 1]);
  expect(stack).not.toMatch(/dist/);
  expect(stack).toMatch(/core.src.*omnifft.src/s);
  expect(lines[0]).toContain('new FFTError(');
}
