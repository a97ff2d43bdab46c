// The printed kernels of `js` are more text than gzip looks back over, so in the middle of a bundle they would part the
// other code from what resembles it. A bundler that keeps the order of imports now puts them first, which saves 1 KB.
export {} from '@omnifft/js/internal';

export * from './common.js';
export * from './generated/sync.js';
