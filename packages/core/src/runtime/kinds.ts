// Finds the family of a kind of transform.

import type { Strategy } from '../contract/backend.js';
import { checkChoice, invalid } from '../support/checks.js';
import { allocating } from '../support/errors.js';
import type { Family, Problem } from '../transforms/family.js';
import { FAMILIES } from '../transforms/index.js';

type AnyFamily = (typeof FAMILIES)[number];
type SpecOf<Of extends AnyFamily> = Parameters<Of['problemOf']>[0];

/** What to compute. */
export type PlanSpec = SpecOf<AnyFamily>;

/** The fields that the caller gives to transform a file, for each family that can. */
export type FileFields<Of extends AnyFamily = AnyFamily> = Of extends { files: { keys: readonly (infer Key)[] } }
  ? Pick<SpecOf<Of>, (Key | 'kind' | 'precision') & keyof SpecOf<Of>>
  : never;

const families = FAMILIES as readonly unknown[] as readonly Family<PlanSpec>[];

/** The kinds of all families, or of those that have some ability. */
export function kindsOf(ability?: keyof Family<PlanSpec>): PlanSpec['kind'][] {
  return families.flatMap((family) => (ability === undefined || family[ability] ? family.kinds : []));
}

/** Fails unless the kind is one of `kindsOf(ability)`. */
export function familyOf(kind: unknown, ability?: keyof Family<PlanSpec>): Family<PlanSpec> {
  const known = checkChoice('kind', kind, kindsOf(ability));
  return families.find(({ kinds }) => kinds.includes(known)) as Family<PlanSpec>;
}

/** Checks a caller's spec of any kind. */
export function problemOf(spec: PlanSpec, strategy?: Strategy): Problem {
  if (typeof spec !== 'object' || spec === null || Array.isArray(spec)) throw invalid('the problem', 'an object', spec);
  const family = familyOf(spec.kind);
  return allocating(() => family.problemOf(spec, strategy));
}
