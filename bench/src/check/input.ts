import { isFamily, lengthsOf } from '../family/tasks.js';
import { seededRandom } from '../random.js';
import { arrayType, inputLength, type Samples, type Workload } from '../workload.js';

export const INPUT_SEED = 0x2545f491;

/**
 * A floating-point workload's input: uniform noise in [−1, 1). With the default generator it is the input that the
 * workload's reference expects, so a measurement can make the input first and the larger reference afterwards.
 */
export function noiseFor(workload: Workload, random = seededRandom(INPUT_SEED)): Samples {
  const length = isFamily(workload.kind) ? lengthsOf(workload).input : inputLength(workload);
  const input = new (arrayType(workload.precision))(length);
  for (let i = 0; i < length; i++) input[i] = 2 * random() - 1;
  return input;
}
