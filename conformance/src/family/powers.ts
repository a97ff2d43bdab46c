// What the groups `features` and `welch` share. Their transforms are not linear, so each definition gets the very
// input that the plan does. It takes the oracle's spectra, and goes on in doubles with compensated sums.

import type { Capabilities } from '@omnifft/core';
import type { CaseContext, PlanUnderTest } from '../harness/case-context.js';
import { sumError } from '../oracle/double-double.js';

export type Operation = NonNullable<Capabilities['operations']>[number];

export function offers({ operations = [] }: Capabilities, needed: readonly Operation[]): boolean {
  return needed.every((operation) => operations.includes(operation));
}

/** Noise that fills the precision's significand. */
export function fullNoise(context: CaseContext, subject: PlanUnderTest): Float64Array {
  return context.sample(subject).map((value) => value * context.traits.gain);
}

export function listOf<Item>(length: number, item: (at: number) => Item): Item[] {
  return Array.from({ length }, (_, at) => item(at));
}

export function sumOf(terms: readonly number[]): number {
  let [total, lost] = [0, 0];
  for (const term of terms) {
    lost += sumError(total, term, total + term);
    total += term;
  }
  return total + lost;
}
