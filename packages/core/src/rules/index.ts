import type { RuleName } from '../planner/recipe.js';
import { bluestein } from './bluestein.js';
import { cooleyTukey } from './cooley-tukey.js';
import { direct } from './direct.js';
import { halfLength } from './half-length.js';
import { primeFactor } from './prime-factor.js';
import { rader } from './rader.js';
import { realCooleyTukey } from './real-cooley-tukey.js';
import { realRader } from './real-rader.js';
import type { Rule } from './rule.js';
import { sixStep } from './six-step.js';
import { tile } from './tile.js';

export type Rules = Readonly<Partial<Record<RuleName, Rule>>>;

/** Those that need no strategy. Of two candidates that cost the same, the earlier rule's wins. */
export const ORDINARY_RULES = {
  direct,
  tile,
  'cooley-tukey': cooleyTukey,
  'six-step': sixStep,
  'prime-factor': primeFactor,
  rader,
  bluestein,
  'half-length': halfLength,
  'real-cooley-tukey': realCooleyTukey,
  'real-rader': realRader,
} satisfies Rules;
