import type { Arithmetic } from '../math/ring.js';
import type { ArrayLayout } from './layout.js';

/** What a problem takes and gives, checked and with every default filled in. */
export interface Signature {
  readonly arithmetic: Arithmetic;
  /**
   * One line that identifies the problem, apart from its layouts. Problems that are planned differently must have
   * different summaries, because wisdom is keyed by this text.
   */
  readonly summary: string;
  /** Where there are several inputs, or several outputs, the caller passes them as an object keyed by their names. */
  readonly inputs: readonly ArrayLayout[];
  readonly outputs: readonly ArrayLayout[];
}
