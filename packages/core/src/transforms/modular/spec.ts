import type { Placement } from '../../problem/layout.js';

/** How a caller may write an integer of a prime field. */
export type FieldInteger = number | bigint;

/** A number-theoretic transform of Uint32Arrays. Inputs are taken modulo `modulus`. */
export interface NttSpec<Integer extends FieldInteger = number> extends Placement {
  readonly kind: 'ntt' | 'intt';
  readonly shape: readonly number[];
  /** Default: all. The others are the batch. */
  readonly axes?: readonly number[];
  /** A prime below 2³². */
  readonly modulus: Integer;
  /**
   * The forward transform's root, for both kinds. Its order is the length, or twice that if `negacyclic`; for several
   * axes, their least common multiple. Default: a power of the smallest primitive root.
   */
  readonly root?: Integer;
  /** Evaluates at the roots of x^N + 1 in place of x^N − 1. Default: false. */
  readonly negacyclic?: boolean;
}

/** Exact products of polynomials, passed as `{ a, b }`. The last axis holds coefficients, from the constant term up. */
export interface PolymulSpec<Integer extends FieldInteger = number> {
  readonly kind: 'polymul';
  /** The shape of `a`. Its leading axes broadcast with those of `b`. */
  readonly shape: readonly number[];
  /** The shape of `b`. Default: `shape`. */
  readonly otherShape?: readonly number[];
  /** A prime below 2³². Inputs are taken modulo it. */
  readonly modulus: Integer;
  /** 'cyclic' is modulo x^N − 1 and 'negacyclic' modulo x^N + 1, for factors of one length N. Default: 'none'. */
  readonly wrap?: 'none' | 'cyclic' | 'negacyclic';
}

export type PolymulInput<Spec, Part> =
  Spec extends Pick<PolymulSpec, 'kind'> ? { readonly a: Part; readonly b: Part } : never;
