import { fft } from 'omnifft';

/** Transforms on one backend, on the other, and on the first again. */
export default async function main([first, second]) {
  const outcomes = [];
  for (const backend of [first, second, first]) {
    const outcome = fft(Float32Array.of(1, 2), { backend });
    outcomes.push(
      await outcome.then(
        ({ data }) => data[0],
        ({ code, message }) => `${code}: ${message}`,
      ),
    );
  }
  return outcomes;
}
