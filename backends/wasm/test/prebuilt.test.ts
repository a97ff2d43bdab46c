import { hostArrayType } from '@omnifft/core/backend';
import { draftUnvalidated, problemOf } from '@omnifft/core/internal';
import { SHARED_TARGET, SharedScheduler } from '@omnifft/simd/internal';
import { expect, test } from 'vitest';
import { machineFor } from '../dist/features.js';
import { libraryName, printModule } from '../dist/shared/kernels.js';
import { prebuiltKernels } from '../dist/shared/prebuilt-node.js';

const launchesIn = (steps) => steps.flatMap((step) => ('steps' in step ? launchesIn(step.steps) : step));

test.each([
  ['f32', false],
  ['f32', true],
  ['f64', false],
  ['f64', true],
])('in %s with FMA %s, the build has the kernels that common sizes would generate', (precision, fusedMultiplyAdd) => {
  const [arithmetic, features] = [{ kind: precision }, { fusedMultiplyAdd }];
  const ArrayType = hostArrayType(arithmetic);
  const scheduler = new SharedScheduler(machineFor(features, arithmetic), arithmetic);
  const prebuilt = prebuiltKernels(libraryName(ArrayType, features));
  for (const shape of [[2048], [44_100], [20_011], [120, 97]]) {
    const { setup, steps } = scheduler.schedule(
      draftUnvalidated(problemOf({ kind: 'rfft', shape, precision }), SHARED_TARGET),
    );
    for (const launch of launchesIn([...setup, ...steps])) {
      expect(Buffer.from(prebuilt(launch.key) ?? []).equals(printModule(launch, ArrayType)), launch.key).toBe(true);
    }
  }
});

test('a library that cannot be read has no kernels', () => {
  expect(prebuiltKernels('absent')(' c>c pairs,vector')).toBeUndefined();
});
