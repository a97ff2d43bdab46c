// For omnifft's own packages. It may change in any release.

export { scheduleFloatsInSteps, scheduleInSteps } from './schedule.js';
export * from './shared/program.js';
export { SHARED_TARGET, SharedScheduler } from './shared/schedule.js';
