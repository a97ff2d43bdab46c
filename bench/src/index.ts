// Everything here runs in a page as well as in Node.

export { type BenchmarkSpec, runBenchmark } from './benchmark.js';
export { Reference, TOLERANCE } from './check/reference.js';
export {
  type Contestant,
  type ContestantLoader,
  messageOf,
  type PreparedTransform,
  type Timer,
  timeLoop,
  Unsupported,
} from './contestant.js';
export { planFor, prepareResident } from './contestants/omnifft-plan.js';
export { prepareWebgpu, requestTimedDevice } from './contestants/omnifft-webgpu.js';
export { type LoadedContestants, loadContestants } from './load-contestants.js';
export { seededRandom } from './random.js';
export { formatSuite } from './report/suite.js';
export { formatNumber, formatSeconds } from './report/text.js';
export * from './results.js';
export { runSuite, type ScheduledSuite, type Selection, schedule } from './schedule.js';
export { geometricMean, median } from './statistics.js';
export { SUITES, type Suite } from './suites.js';
export { FULL_METHOD, QUICK_METHOD } from './timing.js';
export { gigaflops, inputLength, sizeLabel, type Workload } from './workload.js';
