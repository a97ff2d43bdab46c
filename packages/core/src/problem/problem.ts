import type { Arithmetic } from '../math/ring.js';
import type { Draft } from '../planner/draft.js';
import type { ArrayLayout } from './layout.js';
import type { Outline } from './outline.js';

/** A checked request with every default filled in. Making one is quick whatever its shape, and plans nothing. */
export interface Problem {
  readonly arithmetic: Arithmetic;
  /** One line that tells it from every problem that is planned differently, the layouts aside. */
  readonly summary: string;
  /** A side with several arrays is passed as an object, under their names. */
  readonly inputs: readonly ArrayLayout[];
  readonly outputs: readonly ArrayLayout[];
  /** Present if it can be run in chunks. */
  readonly outline?: Outline;
  /** Writes its stages. It may be called for several targets. */
  emit(draft: Draft): void;
}
