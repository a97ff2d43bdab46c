import type { Index, Term } from './affine.js';
import { argumentsOf } from './coefficients.js';
import type { Access, Coefficient } from './nodes.js';

// These functions turn pieces of IR into strings, so that a backend can find duplicates with a Map. Loops, buffers and
// tables are compared by identity, so a key must not be stored or sent to another thread.

const identities = new WeakMap<object, number>();
let identityCount = 0;

/**
 * Returns a number that belongs to this object alone and is the same on every call. It lets a loop, buffer or table be
 * part of a key, which its name cannot do because names may repeat.
 */
export function identityOf(thing: object): number {
  let identity = identities.get(thing);
  if (identity === undefined) {
    identity = identityCount++;
    identities.set(thing, identity);
  }
  return identity;
}

/**
 * Returns a key that is equal for lists with the same loops and strides, in any order. Indexes whose terms have equal
 * keys differ by a constant, so they can share one computed address.
 */
export function termsKey(terms: readonly Term[]): string {
  const keys = terms.map(({ loop, stride }) => `${stride}*${identityOf(loop)}`);
  return keys.length === 1 ? keys[0] : keys.sort().join();
}

/** Returns a key that is equal for indexes with the same terms and offset, so that each need be computed only once. */
export function indexKey({ offset, terms }: Index): string {
  return `${termsKey(terms)}+${offset}`;
}

/**
 * Returns a key for an access's buffer, terms, guards and gather, leaving out the constant offset of its index.
 * Accesses with equal keys can share a base address and the tests of their guards.
 */
export function patternKey({ buffer, index, guards, gather }: Access): string {
  let key = `${identityOf(buffer)}[${termsKey(index.terms)}]`;
  for (const guard of guards) key += `?${indexKey(guard.index)}<${guard.limit}`;
  return gather ? `${key}@${identityOf(gather.table)}[${indexKey(gather.index)}]*${gather.stride}` : key;
}

/**
 * Returns a key for the function that a coefficient applies, which is a root of some order or a table, leaving out the
 * arguments. Coefficients with equal names can be read from one stored table.
 */
export function coefficientName(coefficient: Coefficient): string {
  return coefficient.op === 'root' ? `W${coefficient.order}` : `T${identityOf(coefficient.table)}`;
}

/**
 * Returns a key for a coefficient together with its arguments. Coefficients with equal keys have the same value in
 * every iteration, so that value need be loaded only once.
 */
export function coefficientKey(coefficient: Coefficient): string {
  return `${coefficientName(coefficient)}(${argumentsOf(coefficient).map(indexKey).join(';')})`;
}
