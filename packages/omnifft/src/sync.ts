export * from './common.js';
export * from './transform/family-sync.js';
export * from './transform/functions-sync.js';
export * from './transform/modular-sync.js';
