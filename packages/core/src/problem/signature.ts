import type { Arithmetic } from '../math/ring.js';
import type { ArrayLayout } from './layout.js';

/** What a problem takes and gives, checked and with every default filled in. */
export interface Signature {
  readonly arithmetic: Arithmetic;
  /** One line that tells it from every problem that is planned differently, the layouts aside. Wisdom is keyed by it. */
  readonly summary: string;
  /** A side with several arrays is passed as an object, under their names. */
  readonly inputs: readonly ArrayLayout[];
  readonly outputs: readonly ArrayLayout[];
}
