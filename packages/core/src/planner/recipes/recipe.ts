export type RuleName =
  | 'direct'
  | 'cooley-tukey'
  | 'six-step'
  | 'in-place'
  | 'constant-geometry'
  | 'constant-geometry-2^2'
  | 'matrix'
  | 'prime-factor'
  | 'rader'
  | 'bluestein'
  | 'tile'
  | 'half-length'
  | 'real-cooley-tukey'
  | 'real-rader'
  | 'subroutine'
  | 'inlined'
  | 'chirp-z';

/** How to compute one transform length: a rule, and recipes for the shorter transforms that it needs. Plain data. */
export interface Recipe {
  readonly rule: RuleName;
  readonly length: number;
  readonly parts: readonly Recipe[];
  /**
   * If set, the spectrum is in digit-reversed order, with one digit for each part. The spectrum is the output in
   * direction 1 and the input in direction −1.
   */
  readonly reversed?: true;
}

export function printRecipe({ rule, length, parts, reversed }: Recipe): string {
  if (parts.length === 0) return rule === 'direct' ? `${length}` : `${rule} ${length}`;
  return `${rule} ${length}${reversed ? ' reversed' : ''} (${parts.map(printRecipe).join(', ')})`;
}
