export type { WriteOptions } from './destination.js';
export { type FileOptions, type FileResult, type FileSpec, transformFile } from './transform-file.js';
export { readNpy, writeNpy } from './whole.js';
