import type { Index, Term } from './affine.js';
import { argumentsOf } from './coefficients.js';
import type { Access, Coefficient } from './nodes.js';

// Strings that are equal exactly when two pieces of IR mean the same, for use in maps.

const identities = new WeakMap<object, number>();
let identityCount = 0;

export function identityOf(thing: object): number {
  let identity = identities.get(thing);
  if (identity === undefined) {
    identity = identityCount++;
    identities.set(thing, identity);
  }
  return identity;
}

export function termsKey(terms: readonly Term[]): string {
  const keys = terms.map(({ loop, stride }) => `${stride}*${identityOf(loop)}`);
  return keys.length === 1 ? keys[0] : keys.sort().join();
}

export function indexKey({ offset, terms }: Index): string {
  return `${termsKey(terms)}+${offset}`;
}

/** All of an access but its offset. */
export function patternKey({ buffer, index, guards, gather }: Access): string {
  let key = `${identityOf(buffer)}[${termsKey(index.terms)}]`;
  for (const guard of guards) key += `?${indexKey(guard.index)}<${guard.limit}`;
  return gather ? `${key}@${identityOf(gather.table)}[${indexKey(gather.index)}]*${gather.stride}` : key;
}

/** Names the function, whatever its arguments. */
export function coefficientName(coefficient: Coefficient): string {
  return coefficient.op === 'root' ? `W${coefficient.order}` : `T${identityOf(coefficient.table)}`;
}

export function coefficientKey(coefficient: Coefficient): string {
  return `${coefficientName(coefficient)}(${argumentsOf(coefficient).map(indexKey).join(';')})`;
}
