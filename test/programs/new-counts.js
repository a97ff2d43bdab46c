// Calls functions with several counts of rows and lengths of signal on one backend, and reports what that compiled.
import { convolve, istft, rfft, stft } from 'omnifft';
import { BACKENDS } from './backends.js';

let compiled = 0;

/** The same backend, but it counts the plans that it compiles. */
const watched = (inner) => ({
  ...inner,
  async open(...settings) {
    const device = await inner.open(...settings);
    const counting = (method) => (plan, options) => {
      compiled++;
      return (device[method] ?? device.compile).call(device, plan, options);
    };
    const methods = {
      target: device.target.bind(device),
      compile: counting('compile'),
      compileAsync: counting('compileAsync'),
    };
    return { description: device.description, ...methods };
  },
});

const noise = (length) => Float32Array.from({ length }, (_, at) => Math.sin(at * at));
const CALLS = {
  rfft: (count, options) => rfft({ data: noise(count * 16), shape: [count, 16], dtype: 'float32' }, options),
  stft: (count, options) => stft(noise(100 * count), { nFft: 16, hop: 8, ...options }),
  istft: (count, options) =>
    istft({ data: noise(18 * count), shape: [count, 9], dtype: 'complex64' }, { hop: 8, ...options }),
  convolve: (count, options) => convolve(noise(600 * count), noise(20), options),
};

export default async function main(argument) {
  const backend = watched(BACKENDS[argument.backend]);
  const outcome = {};
  for (const [name, call] of Object.entries(CALLS)) {
    await call(2, { backend });
    const before = compiled;
    let error = 0;
    for (const count of [3, 10, 77, 500]) {
      const [actual, expected] = [await call(count, { backend }), await call(count, { backend: 'js' })];
      for (const [at, value] of expected.data.entries()) error = Math.max(error, Math.abs(value - actual.data[at]));
    }
    outcome[name] = { compiled: compiled - before, isRight: error < 1e-4 };
  }

  // A short problem that is called often gets a plan of its own size.
  const first = await CALLS.rfft(5, { backend });
  const before = compiled;
  let last;
  for (let calls = 0; calls < 70; calls++) last = await CALLS.rfft(5, { backend });
  outcome.repeated = {
    isCompiled: compiled > before,
    hasSameBits: last.data.every((value, at) => Object.is(value, first.data[at])),
  };
  return outcome;
}
