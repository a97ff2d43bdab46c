import { type CaseInfo, listCases, runConformance } from '@omnifft/conformance';
import type { Backend } from '@omnifft/core';
import type { BackendRecord } from '../format.js';
import type { Progress } from './progress.js';
import type { Scope } from './scope.js';

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const COMPILES_SLOWLY = ['native', 'webgpu', 'webgl'];

const keyOf = ({ group, name, precision, strategy }: CaseInfo): string => [group, name, precision, strategy].join();
const isPlainFft = ({ group, name, length }: CaseInfo): boolean =>
  group.endsWith('-lengths') && name === `fft ${length}`;

/**
 * Picks `count` cases, taking from the groups round-robin. Coroutine of the golden ratio spread the picks evenly through
 * each group. The choice depends on no result, so the same list always gives the same sample.
 */
export function sampleOf(cases: readonly CaseInfo[], count: number): readonly CaseInfo[] {
  if (count >= cases.length) return cases;
  const groups = [...new Set(cases.map(({ group }) => group))].map((name) =>
    cases.filter(({ group }) => group === name),
  );
  const sample: CaseInfo[] = [];
  for (let draw = 0; sample.length < count; draw++) {
    const group = groups[draw % groups.length];
    sample.push(...group.splice(Math.floor((((draw + 1) * GOLDEN_RATIO) % 1) * group.length), 1));
  }
  return sample;
}

/** Runs the scope's sample of the conformance suite, and the cases that the plot of error against length needs. */
export async function checkConformance(
  backend: Backend,
  scope: Scope,
  progress: Progress,
): Promise<BackendRecord['conformance']> {
  const all = listCases(backend);
  const { cheap, compiled, maxLength = Infinity } = scope.cases;
  const allowed = all.filter(({ precision, length }) => !precision.endsWith('x2') || length <= scope.maxPairLength);
  const short = allowed.filter(({ length }) => length <= maxLength);
  const sample = sampleOf(short, COMPILES_SLOWLY.includes(backend.name) ? compiled : cheap);
  const errorCurveCases = allowed.filter(
    (info) =>
      isPlainFft(info) &&
      scope.errorLengths.includes(info.length) &&
      (scope.errorPrecisions?.includes(info.precision) ?? true),
  );
  const chosen = new Set([...sample, ...errorCurveCases].map(keyOf));

  const { cases } = await runConformance(backend, {
    filter: (info) => chosen.has(keyOf(info)),
    onProgress: (_, done, total) => progress(done / total, `conformance of ${backend.name}, ${done} of ${total}`),
  });
  return {
    tallies: [...new Set(all.map(({ group }) => group))].map((group) => {
      const run = cases.filter((result) => result.group === group);
      const passed = run.filter((result) => result.passed).length;
      return { group, passed, failed: run.length - passed, of: all.filter((info) => info.group === group).length };
    }),
    failures: cases.flatMap(({ name, precision, strategy, failure }) =>
      failure ? [{ name, precision, strategy, ...failure }] : [],
    ),
    errors: cases
      .filter(isPlainFft)
      .flatMap(({ precision, length, error, bound }) =>
        error === undefined || bound === undefined ? [] : [{ precision, length, error, bound }],
      ),
  };
}
