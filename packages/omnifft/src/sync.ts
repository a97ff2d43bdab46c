export * from './common.js';
export * from './generated/sync.js';
