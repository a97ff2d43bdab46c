export * from './common.js';
export * from './transform/functions-sync.js';
