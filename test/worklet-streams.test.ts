import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { findChromium, IN_CI } from '../scripts/devices/probes.js';
import { runInChromium } from './page.js';

test.skipIf(!IN_CI && !findChromium()).each(['wasm', 'js'])(
  "in an AudioWorklet on %s, every stream gives its function's values",
  async (backend) => {
    const entryPoints = [fileURLToPath(new URL('programs/streams-processor.js', import.meta.url))];
    const [{ text }] = (await build({ entryPoints, bundle: true, format: 'esm', write: false })).outputFiles;
    const { backends, errors } = await runInChromium('streams-page.js', { argument: { processor: text, backend } });
    expect(backends).toEqual(Array(4).fill(backend));
    for (const name of ['convolver', 'channelizer', 'stft', 'istft']) expect(errors[name], name).toBeLessThan(1e-6);
  },
);
