export { fftw } from '../contestants/fftw.js';
export { scipy } from '../contestants/scipy.js';
export { describeCheckout, describeMachine } from './environment.js';
export { packageVersion } from './packages.js';
