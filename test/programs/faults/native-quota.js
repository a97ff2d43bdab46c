import { native } from '@omnifft/native';
import { plan } from 'omnifft';
import { mockHost } from './mock-host.js';
import { exampleOf, outcomeOf } from './support.js';

/** Asks for a thread on every reported core, for a transform that has work for more threads than the quota allows. */
export default async function main({ backend, cores, quota }) {
  mockHost({ cores, quota });
  const spec = { kind: 'fft', shape: [1024, 2048], axes: [1], precision: 'f64' };
  const { signal, isRight } = exampleOf(spec);
  const subject = await plan(spec, { backend, threads: cores });
  return {
    threadCounts: (await native.open()).threadCounts,
    threading: subject.explain().match(/threads: .*/)[0],
    outcome: await outcomeOf(async () => isRight(await subject.run(signal))),
  };
}
