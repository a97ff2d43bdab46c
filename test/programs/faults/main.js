import { plan, rfft } from 'omnifft';
import { capabilitiesOf } from '../backends.js';
import { lostArrays, overlappingArrays, pendingWork, unusualArrays } from './runs.js';
import { exampleOf, LOSSES, otherRealm, outcomesOf } from './support.js';

const DENSE = { kind: 'fft', shape: [60] };
const STRIDED = { ...DENSE, inputStrides: [2], outputStrides: [3] };
/** Enough for `threads` and `native` to leave the calling thread. */
const LARGE = {
  threads: { kind: 'fft', shape: [128, 2048], axes: [1] },
  native: { kind: 'fft', shape: [256, 2048], axes: [1], precision: 'f64' },
};

function functionCalls(backend) {
  const examples = [8, 12, 60].flatMap((length) =>
    [1, 2, 3, 4, 5].map((seed) => exampleOf({ kind: 'rfft', shape: [length] }, seed)),
  );
  const [{ signal, isRight }] = examples;
  const right = {
    async 'a thousand concurrent calls'() {
      const wanted = Array.from({ length: 1000 }, (_, at) => examples[at % examples.length]);
      const results = await Promise.all(wanted.map((example) => rfft(example.signal, { backend })));
      return results.every(({ data }, at) => wanted[at].isRight(data));
    },
  };
  for (const [loss, [copyOf, lose]] of Object.entries(LOSSES)) {
    right[`a function's input ${loss} during`] = async (input = copyOf(signal)) => {
      const calling = rfft(input, { backend });
      lose(input);
      return isRight((await calling).data);
    };
  }
  return { right };
}

export default async function main({ backend, precisions = capabilitiesOf(backend).precisions }) {
  const realm = await otherRealm();
  const outcome = { right: {}, refused: {}, threading: undefined };
  const record = async (prefix, scenarios) => {
    for (const [group, attempts] of Object.entries(scenarios))
      Object.assign(outcome[group], await outcomesOf(attempts, prefix));
  };

  const floats = precisions.filter((precision) => precision !== 'modular');
  const specs = floats.flatMap((precision) => [DENSE, STRIDED].map((spec) => ({ ...spec, precision })));
  const large = LARGE[backend];
  if (large) specs.push(large);
  for (const spec of specs) {
    const options = { backend, threads: spec === large ? 2 : undefined };
    const [subject, example, prefix] = [await plan(spec, options), exampleOf(spec), `${JSON.stringify(spec)}: `];
    await record(prefix, lostArrays(subject, example));
    await record(prefix, unusualArrays(subject, example, realm));
    if (!spec.outputStrides) {
      await record(prefix, overlappingArrays(subject, example));
      await record(prefix, pendingWork(spec, options, example));
    }
    if (spec === large) outcome.threading = subject.explain().match(/threads: .*/)[0];
    subject.dispose();
  }
  await record('', functionCalls(backend));
  return outcome;
}
