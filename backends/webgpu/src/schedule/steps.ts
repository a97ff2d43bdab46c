import type { Access, Coefficient } from '@omnifft/core/backend';
import type { Region } from './banks.js';
import type { Geometry, Turn } from './geometry.js';

/** An access as one turn makes it. */
export interface Site {
  readonly turn: Turn;
  readonly access: Access;
}

/** What every thread of a dispatch does, in order. Values are numbered, and each is made once. */
export type Step = { readonly inputs: readonly number[]; readonly outputs: readonly number[] } & (
  | { readonly op: 'constant'; readonly value: number }
  | { readonly op: 'add' | 'sub' | 'mul' | 'neg' | 'copy' }
  /** The forward DFT as one matrix product. Inputs and outputs have their components side by side. */
  | { readonly op: 'product' }
  /** These move whole elements, with a value for each component. */
  | { readonly op: 'coefficient'; readonly turn: Turn; readonly coefficient: Coefficient }
  | { readonly op: 'load' | 'store'; readonly site: Site }
  /** These move one component through workgroup memory, in the plane that starts at word `base`. */
  | { readonly op: 'get' | 'put'; readonly site: Site; readonly region: Region; readonly base: number }
  | { readonly op: 'barrier' }
  /** Of two threads whose numbers differ in `bit`, the lower's second value changes places with the upper's first. */
  | { readonly op: 'swap'; readonly bit: number }
);

export interface Dispatch {
  readonly geometry: Geometry;
  readonly sharedWords: number;
  readonly steps: readonly Step[];
  /** The radices, and between them how the values change threads. */
  readonly outline: string;
}
