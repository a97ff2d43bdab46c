// The refusals in docs/limits.md that the conformance suite and the packages' own tests do not have.
// They use `createPlan`, since `plan` would cut what is too large into chunks.
import { readFileSync } from 'node:fs';
import { createPlan } from '@omnifft/core';
import { describe, expect, test } from 'vitest';
import { BACKEND_NAMES, isSkipped, runOn } from './backends.js';
import { BACKENDS, capabilitiesOf } from './programs/backends.js';

const page = readFileSync(new URL('../docs/limits.md', import.meta.url), 'utf8');
const refusal = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });
const failing = (code, text) => expect.stringMatching(new RegExp(`^${code}: .*${text}`));
const namesIn = (cell) => [...cell.matchAll(/`(.*?)`/g)].map(([, name]) => name);
const bytesIn = (cell) => Number.parseInt(cell, 10) * (cell.includes('GiB') ? 2 ** 30 : 2 ** 20);
const allOf = (key) => [...new Set(BACKEND_NAMES.flatMap((name) => capabilitiesOf(name)[key]))];

function rowOf(backend) {
  const [row] = page.match(new RegExp(`^\\| \`${backend}\` .*`, 'm'));
  const [, , precisions, lacked, runSync, array, whole] = row.split('|');
  return {
    precisions: namesIn(precisions),
    lacked: namesIn(lacked),
    synchronous: runSync.includes('Yes'),
    maxArrayBytes: bytesIn(array),
    planBytes: bytesIn(whole),
  };
}

// These are refused before a device is opened, so none is needed.
describe.each(BACKEND_NAMES)('%s', (backend) => {
  const { precisions, lacked, synchronous, maxArrayBytes } = rowOf(backend);
  const spec = { kind: 'fft', shape: [4] };

  test('is as the table says', () => {
    const strategies = allOf('strategies').filter((strategy) => !lacked.includes(strategy));
    expect(capabilitiesOf(backend)).toMatchObject({ precisions, strategies, synchronous, maxArrayBytes });
  });

  test('refuses what the table says that it lacks', async () => {
    const attempt = (problem, options) => expect(createPlan(BACKENDS[backend], problem, options)).rejects;
    await attempt({ ...spec, shape: [maxArrayBytes / 8 + 1] }).toEqual(refusal('TOO_LARGE', `is ${maxArrayBytes}`));
    for (const strategy of lacked) await attempt(spec, { strategy }).toEqual(refusal('UNSUPPORTED', strategy));
    for (const precision of allOf('precisions').filter((name) => !precisions.includes(name))) {
      const problem = precision === 'modular' ? { ...spec, kind: 'ntt', modulus: 17 } : { ...spec, precision };
      await attempt(problem).toEqual(refusal('UNSUPPORTED', `no precision '${precision}'`));
    }
  });
});

test.each(['js', 'threads'])('%s refuses a prime length whose arrays fit but whose plan does not', async (backend) => {
  const { maxArrayBytes, planBytes } = rowOf(backend);
  const shape = [{ [2 ** 29]: 67108859, [2 ** 30]: 134217689 }[maxArrayBytes]];
  const error = await createPlan(BACKENDS[backend], { kind: 'fft', shape }).catch((reason) => reason);
  expect(error).toEqual(refusal('TOO_LARGE', "the backend's limit is"));
  expect(Number(error.message.match(/\d+$/)) / planBytes).toBeCloseTo(1, 3);
});

describe.skipIf(isSkipped('native'))('native', () => {
  test("refuses a long gather, and more than the machine's memory", async () => {
    expect(await runOn('native', 'limits.js')).toEqual({
      gather: failing('TOO_LARGE', 'gathers.*2147483648'),
      memory: failing('TOO_LARGE', 'limit is 1000$'),
    });
  });

  test('refuses Windows', async () => {
    const outcome = await runOn('native', 'limits.js', { attempt: 'native on Windows' });
    expect(outcome).toEqual(failing('BACKEND_UNAVAILABLE', '64-bit Unix'));
  });
});

test.skipIf(isSkipped('webgl'))('webgl refuses a buffer that fits a texture only as complex values', async () => {
  expect(await runOn('webgl', 'limits.js')).toEqual(failing('TOO_LARGE', '8192 values.*holds 4096'));
});
