import type { NDArray } from '../arrays/types.js';
import type { Call } from './call.js';

/** The call of a function that gives something other than one array. Each entry passes the array through `finish`. */
export interface FinishedCall<Result> extends Call {
  finish(output: NDArray): Result;
}
