export type { ConformanceOptions } from './arguments.js';
export { listCases } from './catalogue.js';
export type { CaseInfo, CaseResult, ConformanceReport } from './report.js';
export { runConformance } from './run.js';
