export type RuleName =
  | 'direct'
  | 'cooley-tukey'
  | 'six-step'
  | 'prime-factor'
  | 'rader'
  | 'bluestein'
  | 'tile'
  | 'half-length'
  | 'real-cooley-tukey'
  | 'real-rader';

/** How to compute one transform length: a rule, and recipes for the shorter transforms that it needs. Plain data. */
export interface Recipe {
  readonly rule: RuleName;
  readonly length: number;
  readonly parts: readonly Recipe[];
}

export function printRecipe({ rule, length, parts }: Recipe): string {
  return rule === 'direct' ? `${length}` : `${rule} ${length} (${parts.map(printRecipe).join(', ')})`;
}
