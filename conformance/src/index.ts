export { listCases } from './catalogue.js';
export type { CaseInfo, CaseResult, ConformanceReport } from './report.js';
export { type ConformanceOptions, runConformance } from './run.js';
