import type { Rules } from '../recipes/rule.js';
import { constantGeometry } from './constant-geometry.js';
import { inPlace } from './in-place.js';
import { RULES } from './index.js';
import { matrix } from './matrix.js';

/**
 * Every algorithm that the planner knows, with those that only a strategy or `order: 'any'` reaches. A function has
 * neither option, so its bundle holds this list only together with the code that makes or imports wisdom.
 */
export const ALL_RULES: Rules = {
  ...RULES,
  'in-place': inPlace,
  'constant-geometry': constantGeometry,
  'constant-geometry-2^2': constantGeometry,
  matrix,
};
