// Everything here runs in a page as well as in Node.
export { Reference, TOLERANCE } from './check/reference.js';
export { type Contestant, type Entrant, type Timer, type Trial, timeLoop, Unsupported } from './contestant.js';
export { type HeatSpec, runHeat } from './heat.js';
export { formatSuite } from './report/suite.js';
export * from './results.js';
export { loadRoster, type Roster } from './roster.js';
export { runSuite, type ScheduledSuite, type Selection, schedule } from './schedule.js';
export { SUITES, type Suite } from './suites.js';
export { FULL_METHOD, QUICK_METHOD } from './timing.js';
export { gigaflops, type Workload } from './workload.js';
