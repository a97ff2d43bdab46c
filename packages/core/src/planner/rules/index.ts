import type { Rules } from '../recipes/rule.js';
import { bluestein } from './bluestein.js';
import { chirpZ } from './chirp-z.js';
import { cooleyTukey } from './cooley-tukey.js';
import { direct } from './direct.js';
import { halfLength } from './half-length.js';
import { primeFactor } from './prime-factor.js';
import { rader } from './rader.js';
import { realCooleyTukey } from './real-cooley-tukey.js';
import { realRader } from './real-rader.js';
import { sixStep } from './six-step.js';
import { inlined, subroutine } from './subroutine.js';
import { tile } from './tile.js';

/** The algorithms that the search chooses among. Of two candidates that cost the same, the earlier rule's wins. */
export const RULES: Rules = {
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
  subroutine,
  inlined,
  'chirp-z': chirpZ,
};
