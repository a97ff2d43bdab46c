import { createConvolver, plan, planSync, rfft } from 'omnifft';
import * as sync from 'omnifft/sync';
import { exampleOf, isClose, outcomeOf } from './support.js';

const SMALL = { kind: 'rfft', shape: [1000] };
/** Enough for `threads` to start its workers, and for 'auto' to consider them. */
const LARGE = { kind: 'fft', shape: [128, 2048], axes: [1] };

function refuse(name, refuses, error) {
  const check = (given) => {
    if (refuses(given)) throw error();
  };
  WebAssembly[name] = new Proxy(WebAssembly[name], {
    construct: (Original, given) => check(given[0]) ?? new Original(...given),
    apply: async (original, self, given) => check(given[0]) ?? original.apply(self, given),
  });
}

const tooLong = () => new RangeError('WebAssembly.Compile is disallowed on the main thread. Use WebAssembly.compile');
const forbidden = () => new WebAssembly.CompileError('Refused to compile: it violates the Content Security Policy');
const always = () => true;

/** Each makes this thread behave as some host does. */
const HOSTS = {
  'forbids WebAssembly'() {
    for (const name of ['Module', 'compile', 'instantiate']) refuse(name, always, forbidden);
  },
  'has no WebAssembly': () => delete globalThis.WebAssembly,
  'has no room for a WebAssembly memory': () =>
    refuse('Memory', always, () => new RangeError('could not allocate memory')),
  'compiles no module synchronously': () => refuse('Module', always, tooLong),
  'compiles only small modules synchronously': () => refuse('Module', (bytes) => bytes.length > 1024, tooLong),
  'instantiates no module synchronously': () => refuse('Instance', always, tooLong),
  'has no SharedArrayBuffer': () => delete globalThis.SharedArrayBuffer,
};

/** The backend that each way of planning got a right result from, or else how it failed. */
export default async function main({ host }) {
  HOSTS[host]();
  const [small, large] = [exampleOf(SMALL), exampleOf(LARGE)];
  const backendOf = async (planner, backend, spec = SMALL, { signal, isRight } = small) => {
    let subject;
    const outcome = await outcomeOf(async () => {
      subject = await planner(spec, { backend, threads: 2 });
      return isRight(await subject.run(signal));
    });
    return outcome === 'right' ? subject.backend : outcome;
  };
  return {
    autoSync: await backendOf(planSync, 'auto'),
    auto: await backendOf(plan, 'auto'),
    wasm: await backendOf(plan, 'wasm'),
    wasmSync: await backendOf(planSync, 'wasm'),
    threads: await backendOf(plan, 'threads'),
    workers: await backendOf(plan, 'threads', LARGE, large),
    autoLarge: await outcomeOf(async () => large.isRight(await (await plan(LARGE)).run(large.signal))),
    function: await outcomeOf(async () => small.isRight((await rfft(small.signal)).data)),
    syncFunction: await outcomeOf(() => small.isRight(sync.rfft(small.signal).data)),
    stream: await outcomeOf(() => isClose(createConvolver([1, 2]).process(Float32Array.of(1, 1)), [1, 3])),
  };
}
