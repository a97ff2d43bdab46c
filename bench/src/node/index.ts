export { fftw } from '../contestants/fftw.js';
export { scipy } from '../contestants/scipy.js';
export { vkfft } from '../contestants/vkfft.js';
export { describeCheckout, describeMachine } from './environment.js';
export { packageVersion } from './packages.js';
