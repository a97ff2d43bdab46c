// The process in which Node, Deno or Bun measures one platform. Its arguments are the API, the scope and a file for
// the outcome, since drivers write what they like to standard output.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fftw, packageVersion, scipy, vkfft } from '@omnifft/bench/node';
import { tfjs } from '@omnifft/tfjs';
import type { Api } from '../format.js';
import type { Host } from '../run/host.js';
import { printProgress } from '../run/progress.js';
import { measurePlatform } from '../run/runner.js';
import { SCOPES, type ScopeName } from '../run/scope.js';

// Bun and Deno also claim a Node version.
const name = ['Bun', 'Deno'].find((runtime) => runtime.toLowerCase() in process.versions) ?? 'Node';
const host: Host = {
  runtime: { name, version: process.versions[name.toLowerCase()] as string },
  version: packageVersion('omnifft'),
  nativePeers: { cpu: [fftw, scipy], webgpu: [vkfft] },
  loadTfjs: async () => tfjs,
  loadGpuJs: async () => createRequire(import.meta.url)('gpu.js').GPU,
};

const [api, scope, file] = process.argv.slice(2);
writeFileSync(file, JSON.stringify(await measurePlatform(api as Api, SCOPES[scope as ScopeName], host, printProgress)));
// A driver's own threads may keep the process alive.
process.exit(0);
