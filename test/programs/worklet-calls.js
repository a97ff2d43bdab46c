/** One call of each family of `omnifft/sync`, with its values. */
export function callEverything(omnifft, backend) {
  const x = Float64Array.from({ length: 202 }, (_, at) => Math.sin(at * at));
  const options = { backend };
  const spectra = omnifft.stft(x, { nFft: 32, backend });
  const tuned = omnifft.planSync(
    { kind: 'rfft', shape: [202], precision: 'f64' },
    { backend, effort: 'measure', timeLimit: 50 },
  );
  const results = {
    fft: omnifft.fft(x, options).data,
    irfft: omnifft.irfft(omnifft.rfft(x, options), options).data,
    fft2: omnifft.fft2(omnifft.real(x, [2, 101]), options).data,
    dct: omnifft.dct(x, options).data,
    convolve: omnifft.convolve(x, [1, 2, 3], options).data,
    istft: omnifft.istft(spectra, options).data,
    poisson: omnifft.poisson(x, options).data,
    polymul: omnifft.polymul([1, 2, 3], [4, 5], { modulus: 998244353, backend }).data,
    channelizer: omnifft.createChannelizer({ channels: 4, precision: 'f64', backend }).process(x).data,
    tuned: tuned.runSync(x),
    wisdom: [omnifft.importWisdom(omnifft.exportWisdom()).imported > 0 ? 1 : 0],
  };
  return Object.fromEntries(Object.entries(results).map(([name, values]) => [name, [...values]]));
}
