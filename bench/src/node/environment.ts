import { execFileSync } from 'node:child_process';
import os from 'node:os';
import { listBackends } from 'omnifft';
import type { Results } from '../results.js';

export async function describeEnvironment(): Promise<Pick<Results, 'machine' | 'runtime' | 'source'>> {
  const wasm = (await listBackends()).find(({ name }) => name === 'wasm');
  // Bun and Deno also claim a Node version.
  const name = ['bun', 'deno'].find((runtime) => runtime in process.versions) ?? 'node';
  return {
    machine: describeMachine(),
    runtime: {
      name,
      version: process.versions[name] ?? process.version,
      engine: name === 'bun' ? 'JavaScriptCore' : `V8 ${process.versions.v8}`,
      flags: process.execArgv,
      relaxedSimd: /relaxed/i.test(wasm?.device ?? ''),
    },
    source: describeCheckout(),
  };
}

export function describeMachine(): Results['machine'] {
  return {
    cpu: os.cpus()[0]?.model.trim(),
    cores: os.availableParallelism(),
    memoryBytes: os.totalmem(),
    architecture: os.arch(),
    os: `${os.type()} ${os.release()}`,
  };
}

export function describeCheckout(): Results['source'] {
  const git = (...args: string[]): string =>
    execFileSync('git', args, { cwd: new URL('.', import.meta.url), encoding: 'utf8', stdio: 'pipe' }).trim();
  try {
    return { commit: git('rev-parse', 'HEAD'), modified: git('--no-optional-locks', 'status', '--porcelain') !== '' };
  } catch {
    // No git, or not a checkout.
    return undefined;
  }
}
