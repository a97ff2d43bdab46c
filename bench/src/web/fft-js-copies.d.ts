declare module 'fft.js/lib/fft.js?*' {
  export { default } from 'fft.js';
}
