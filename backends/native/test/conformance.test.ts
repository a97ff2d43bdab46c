import { listCases, runConformance } from '@omnifft/conformance';
import { describe, expect, test } from 'vitest';
import { AVX_512, AVX2, NEON } from '../src/instruction-set.js';
import { NO_COMPILER, nativeWith } from './support.js';

// Every case is a compilation, so each variant takes every kth case of each group, from a start of its own.
// NATIVE_CASES=Infinity runs them all.
const CASES_PER_GROUP = Number(process.env.NATIVE_CASES ?? 5);
const MAX_LENGTH = process.env.NATIVE_CASES ? undefined : 2 ** 17;

const VARIANTS = [
  ['4 lanes', nativeWith({ instructionSet: NEON })],
  ['8 lanes', nativeWith({ instructionSet: AVX2 })],
  ['16 lanes', nativeWith({ instructionSet: AVX_512 })],
  ['threads, however small the work', nativeWith({ workPerThread: 1 }, { threads: 2 })],
].map(([name, backend], position) => ({ name, backend, position }));

const keyOf = ({ group, name, precision, strategy }) => [group, name, precision, strategy].join();

describe.skipIf(NO_COMPILER).each(VARIANTS)('$name', ({ backend, position }) => {
  const cases = listCases(backend).filter(({ length }) => length <= (MAX_LENGTH ?? Infinity));
  test.each([...new Set(cases.map(({ group }) => group))])('%s', { timeout: 3_600_000 }, async (group) => {
    const all = cases.filter((info) => info.group === group);
    // A prime field's cases compile two plans each, or one of many stages.
    const count = all[0].precision === 'modular' ? CASES_PER_GROUP / 3 : CASES_PER_GROUP;
    // Odd, so that it does not keep step with the precisions and the kinds.
    const step = Math.ceil(all.length / count) | 1;
    const start = Math.floor((position * step) / VARIANTS.length);
    const chosen = new Set(all.filter((_, at) => at % step === start).map(keyOf));
    const report = await runConformance(backend, { filter: (info) => chosen.has(keyOf(info)) });
    const failures = report.cases.flatMap((result) =>
      result.failure ? [`${keyOf(result)}: ${result.failure.message}`] : [],
    );
    expect(failures).toEqual([]);
    expect(report).toMatchObject({ passed: true, omitted: [] });
  });
});
