import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import * as asynchronous from 'omnifft';
import * as synchronous from 'omnifft/sync';

const LONGEST = 5000;
const CALLS_FOR_EACH_SIZE = 20;
const READINGS = 10;

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

async function reading() {
  // Buffers and WebAssembly code are freed after a collection, in the background.
  for (let round = 0; round < 3; round++) {
    collect();
    await setTimeout(20);
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  return { heapUsed, external, rss };
}

/** Transforms this many distinct lengths, mixed so that each tenth of the work is alike, and reads memory after each. */
export default async function main({ sizes }) {
  const outcome = { calls: 0, wrong: 0, readings: [] };
  for (let at = 0; at < sizes; at++) {
    const length = 1 + ((at * 3089) % LONGEST);
    const transform = [synchronous, asynchronous][at % 2][['fft', 'rfft', 'dct'][at % 3]];
    const ones = new (at % 7 < 4 ? Float32Array : Float64Array)(length).fill(1);
    for (let call = 0; call < CALLS_FOR_EACH_SIZE; call++) {
      const { data } = await transform(ones, { norm: 'forward' });
      outcome.calls++;
      if (!(Math.abs(data[0] - 1) < 1e-4)) outcome.wrong++;
    }
    if ((at + 1) % (sizes / READINGS) === 0) outcome.readings.push(await reading());
  }
  return outcome;
}
