/** A small problem of each floating-point family. */
export const FLOATING_SPECS = [
  { kind: 'rfft', shape: [6, 47] },
  { kind: 'ifft', shape: [12, 10], layout: 'split' },
  { kind: 'dct', shape: [6, 9] },
  { kind: 'convolve', shape: [100], kernelShape: [7] },
  { kind: 'correlate', shape: [100], kernelShape: [20], method: 'direct' },
  { kind: 'hilbert', shape: [2, 30] },
  { kind: 'resample', shape: [2, 30], num: 16 },
  { kind: 'stft', shape: [200], nFft: 16 },
  { kind: 'istft', shape: [200], nFft: 16 },
  { kind: 'mfcc', shape: [200], nFft: 16, nMels: 4, power: 1, topDb: 10 },
  { kind: 'csd', shape: [200], frameLength: 16 },
  { kind: 'channelize', shape: [100], channels: 4 },
  { kind: 'poisson', shape: [6, 8], boundary: ['periodic', 'neumann'] },
];
