// Everything here runs in a page as well as in Node.
export { Reference, TOLERANCE } from './check/reference.js';
export {
  type Contestant,
  type Entrant,
  messageOf,
  type Timer,
  type Trial,
  timeLoop,
  Unsupported,
} from './contestant.js';
export { planFor, residentTrial } from './contestants/omnifft-plan.js';
export { requestTimedDevice, webgpuTrial } from './contestants/omnifft-webgpu.js';
export { type HeatSpec, runHeat } from './heat.js';
export { seededRandom } from './random.js';
export { formatSuite } from './report/suite.js';
export { formatNumber, formatSeconds } from './report/text.js';
export * from './results.js';
export { loadRoster, type Roster } from './roster.js';
export { runSuite, type ScheduledSuite, type Selection, schedule } from './schedule.js';
export { geometricMean, median } from './statistics.js';
export { SUITES, type Suite } from './suites.js';
export { FULL_METHOD, QUICK_METHOD } from './timing.js';
export { gigaflops, inputLength, sizeLabel, type Workload } from './workload.js';
