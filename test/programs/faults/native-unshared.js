import { plan } from 'omnifft';
import { exampleOf, outcomesOf } from './support.js';

export default async function main({ backend }) {
  delete globalThis.SharedArrayBuffer;
  const spec = { kind: 'fft', shape: [16] };
  const { signal, isRight } = exampleOf(spec);
  const subject = await plan(spec, { backend });
  return outcomesOf({ arrays: async () => isRight(await subject.run(signal)), buffers: () => subject.buffers() });
}
