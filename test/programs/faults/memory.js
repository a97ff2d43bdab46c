/** Smaller requests are taken to succeed: an engine that cannot meet them ends the process. */
const LEAST_BYTES = 512;

/** Counts requests for memory, and refuses the one numbered `refused`, as V8 would. */
const allocator = { requests: 0, refused: -1 };

function intercept(owner, name, bytesOf, message) {
  const Original = owner[name];
  owner[name] = new Proxy(Original, {
    construct(_, given, target) {
      if (bytesOf(...given) >= LEAST_BYTES && allocator.requests++ === allocator.refused) throw new RangeError(message);
      return Reflect.construct(Original, given, target === owner[name] ? Original : target);
    },
  });
  // `slice` and `map` make their results with the prototype's constructor.
  Original.prototype.constructor = owner[name];
}

function interceptAll() {
  const failed = 'Array buffer allocation failed';
  for (const name of ['Float32Array', 'Float64Array', 'Uint32Array', 'Int32Array', 'Uint16Array', 'Uint8Array']) {
    const { BYTES_PER_ELEMENT } = globalThis[name];
    intercept(globalThis, name, (source) => (source?.length ?? Number(source)) * BYTES_PER_ELEMENT, failed);
  }
  for (const name of ['ArrayBuffer', 'SharedArrayBuffer']) intercept(globalThis, name, Number, failed);
  intercept(WebAssembly, 'Memory', () => Infinity, 'WebAssembly.Memory(): could not allocate memory');
  intercept(
    WebAssembly,
    'Instance',
    () => Infinity,
    'WebAssembly.Instance(): Out of memory: Cannot allocate Wasm memory',
  );
}

/** Does some work again and again, refusing each of its requests in turn, and counts the outcomes. */
export default async function main({ backend }) {
  // This must happen before the library is imported, since the library keeps references to the constructors.
  interceptAll();
  const { createConvolver, fft, plan, stft } = await import('omnifft');
  const { exampleOf, isClose, outcomeOf, signalOf } = await import('./support.js');
  const { BACKENDS, capabilitiesOf } = await import('../backends.js');

  // The length is prime, so that the plan has large tables to allocate.
  const spec = { kind: 'fft', shape: [107] };
  const { signal, isRight } = exampleOf(spec);
  const [inPlace, output] = [signal.slice(), signal.slice()];
  const window = [...signalOf(64)];
  const frames = await stft(signal, { window, hop: 32, backend: 'js' });
  const impulse = new Float32Array(window.length).fill(1, 0, 1);
  const otherPlan = await plan(spec, { backend });

  const scenarios = {
    async plan() {
      const subject = await plan(spec, { backend });
      try {
        const buffers = subject.buffers();
        await buffers.input.write(signal);
        await subject.run(buffers.input, buffers.output);
        inPlace.set(signal);
        const running = [subject.run(signal), subject.run(inPlace, inPlace)];
        await Promise.allSettled(running);
        return [...(await Promise.all(running)), await buffers.output.read()].every(isRight);
      } finally {
        subject.dispose();
      }
    },
    function: async () => isClose((await stft(signal, { window, hop: 32, backend })).data, frames.data),
    ...(backend === 'auto' && {
      awkwardLength: async () => isRight((await fft({ data: signal, shape: spec.shape, dtype: 'complex64' })).data),
    }),
    ...(capabilitiesOf(backend).synchronous && {
      stream() {
        const convolver = createConvolver(window, { backend: BACKENDS[backend] });
        const response = convolver.process(impulse);
        convolver.dispose();
        return isClose(response, window);
      },
    }),
  };

  const tally = {};
  for (const [name, work] of Object.entries(scenarios)) {
    // The last attempt is the first to make too few requests to meet the refusal.
    for (let refused = 0, requests = 1; refused <= requests; refused++) {
      Object.assign(allocator, { requests: 0, refused });
      const outcome = await outcomeOf(work);
      requests = allocator.requests;
      allocator.refused = -1;
      const damage = isRight(await otherPlan.run(signal, output)) ? '' : ', and another plan was spoilt';
      tally[name] = [...new Set([...(tally[name] ?? []), outcome + damage])].sort();
    }
  }
  return tally;
}
