import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { planIR } from '@omnifft/core/backend';
import { scheduleForVectors, vectorTarget } from '@omnifft/simd';
import { describe, expect, test } from 'vitest';
import { hasSanitizer, SANITIZER_FLAGS } from '../../../scripts/devices/native.devices.js';
import { IN_CI } from '../../../scripts/devices/probes.js';
import { printModule } from '../src/c/module.js';
import { AVX_512, AVX2, machineOf, NEON } from '../src/instruction-set.js';
import { byWasm, newFolder, noise, relativeError } from './support.js';

const execute = promisify(execFile);

/** Runs a plan's C as a program in which every port, table and scratch array is a heap block of its exact size. */
async function errorUnderSanitizer(instructionSet, { strategy, threads, ...spec }, missingBytes = 0) {
  const ArrayType = spec.precision === 'f64' ? Float64Array : Float32Array;
  const machine = machineOf(instructionSet, ArrayType.BYTES_PER_ELEMENT);
  const plan = planIR(spec, vectorTarget(machine, { kind: spec.precision ?? 'f32' }), strategy);
  const module = printModule(plan, scheduleForVectors(plan, machine), threads, 1);
  const [inputBytes, outputBytes] = module.portBytes;
  const input = noise(new ArrayType(inputBytes / ArrayType.BYTES_PER_ELEMENT));
  const tables = module.constants.map((block) => {
    const bytes = new Uint8Array(block.bytes);
    block.fill(bytes.buffer, 0);
    return bytes;
  });

  const sizes = [inputBytes, outputBytes - missingBytes, ...tables.map(({ length }) => length), ...module.scratchBytes];
  const main = `
#include <stdio.h>
#include <stdlib.h>
int main(void) {
  static const word sizes[] = {${sizes}};
  word frame[${1 + sizes.length}] = {0};
  FILE *given = fopen("given", "rb"), *result = fopen("result", "wb");
  for (int at = 0; at < ${sizes.length}; at++) {
    frame[1 + at] = (word)calloc(sizes[at], 1);
    if (at != 1 && at < ${2 + tables.length} && !fread((void *)frame[1 + at], sizes[at], 1, given)) return 2;
  }
  run_resident(frame);
  return !fwrite((void *)frame[2], sizes[1], 1, result) || fclose(result);
}`;
  const cwd = newFolder();
  writeFileSync(join(cwd, 'main.c'), module.source + main);
  writeFileSync(join(cwd, 'given'), Buffer.concat([new Uint8Array(input.buffer), ...tables]));
  const forHost = process.arch === 'x64' ? ['-march=native'] : [];
  await execute('cc', [...SANITIZER_FLAGS, ...forHost, '-Og', '-pthread', 'main.c', '-o', 'main'], { cwd });
  await execute(join(cwd, 'main'), { cwd, env: { ...process.env, ASAN_OPTIONS: 'detect_leaks=0' } });
  const output = new ArrayType(new Uint8Array(readFileSync(join(cwd, 'result'))).buffer);
  return relativeError(output, byWasm(spec, input));
}

describe.skipIf(!IN_CI && !hasSanitizer())('under AddressSanitizer', () => {
  describe.each([NEON, AVX2, AVX_512])('$name', (instructionSet) => {
    test.each([
      ['fewer points than lanes', { kind: 'fft', shape: [3] }],
      ['transposes', { kind: 'fft', shape: [128] }],
      ['ragged vectors', { kind: 'ifft', shape: [105], precision: 'f64' }],
      ['gathers', { kind: 'fft', shape: [37] }],
      ['guards', { kind: 'fft', shape: [83] }],
      ['reversed lanes', { kind: 'rfft', shape: [100] }],
      ['half spectra', { kind: 'irfft', shape: [45] }],
      ['negative strides', { kind: 'fft', shape: [5, 6], inputStrides: [-13, 2], inputOffset: 52 }],
      ['tiles on three threads', { kind: 'fft', shape: [12, 2101], axes: [0], strategy: 'six-step', threads: 3 }],
      ['cut kernels on three threads', { kind: 'fft', shape: [3 ** 10], threads: 3 }],
    ])('%s', async (_, spec) => {
      expect(await errorUnderSanitizer(instructionSet, spec)).toBeLessThan(spec.precision === 'f64' ? 1e-14 : 1e-6);
    });
  });

  test('an output one value too short is caught', async () => {
    await expect(errorUnderSanitizer(AVX_512, { kind: 'fft', shape: [64] }, 4)).rejects.toThrow(/AddressSanitizer/);
  });
});
