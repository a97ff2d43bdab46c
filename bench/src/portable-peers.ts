// The peers that a page can load too, if its bundler defines what web/packages.ts asks for.
export { fftJs } from './contestants/fft-js.js';
export { jaxJs } from './contestants/jax-js.js';
export { numpyTs } from './contestants/numpy-ts.js';
export { pffft } from './contestants/pffft.js';
