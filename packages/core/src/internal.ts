// Shared among omnifft's own packages, which pin core's exact version. Not part of the public API.
export {
  checkAxes,
  checkAxis,
  checkChoice,
  checkInteger,
  checkIntegers,
  checkKeys,
  invalid,
  show,
  typedArrayName,
} from './checks.js';
export { claim } from './claims.js';
export { nextSmooth, roundUp } from './math/integers.js';
export { createChosenPlan, createChosenPlanSync, PLAN_OPTION_KEYS } from './plan/create.js';
export { MAX_ELEMENTS, MAX_RANK } from './problem/problem.js';
