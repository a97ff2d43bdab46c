// Things go wrong, mostly on rank 1 alone. Prints what each rank then caught, and whether the plan still worked.
import { init } from '@omnifft/mpi';
import { wasm } from '@omnifft/wasm';

const world = await init();
const isRankOne = world.rank === 1;
const spec = { kind: 'fft', shape: [12, 6, 4], precision: 'f64' };
const report = {};

async function attempt(name, action) {
  const outcome = await action().then(
    (value) => ({ value }),
    (error) => ({ name: error.name, code: error.code, message: error.message }),
  );
  report[name] = await world.gather(outcome);
}

/** The wasm backend, whose runs fail once `runsLeft` is used up. */
let runsLeft = Infinity;
const failing = {
  ...wasm,
  name: 'failing',
  open() {
    const device = wasm.open();
    const compile = (...args) => {
      const program = device.compile(...args);
      const run = program.run.bind(program);
      program.run = (operands) => {
        if (runsLeft-- <= 0) throw new RangeError('the device caught fire');
        run(operands);
      };
      return program;
    };
    return { description: 'a failing device', target: (...args) => device.target(...args), compile };
  },
};

await attempt('shape', () => world.plan({ ...spec, shape: isRankOne ? [12, 6, 5] : spec.shape }));
await attempt('exchange', () => world.plan(spec, { exchange: isRankOne ? 'ring' : 'collective' }));
await attempt('call', () => (isRankOne ? world.gather() : world.plan(spec)));
await attempt('spec', () => world.plan({ ...spec, kind: isRankOne ? 'dct' : 'fft' }));
await attempt('option', () => world.plan(spec, isRankOne ? { bakend: 'js' } : {}));
await attempt('backend', () => world.plan(spec, { backend: isRankOne ? 'abacus' : 'js' }));
await attempt('size', () => world.plan({ ...spec, shape: [2 ** 30, 2 ** 18] }));
await attempt('value', () => world.gather(isRankOne ? () => {} : 0));
await attempt('planning aborted', () => world.plan(spec, { signal: isRankOne ? AbortSignal.abort() : undefined }));

for (const exchange of ['collective', 'ring', 'two-step']) {
  const plan = await world.plan(spec, { backend: failing, exchange, sliceBytes: 1 });
  const ones = new Float64Array(plan.inputLength).fill(1);
  await attempt(`${exchange}: device`, () => {
    runsLeft = isRankOne ? 1 : Infinity;
    return plan.run(ones);
  });
  runsLeft = Infinity;
  await attempt(`${exchange}: abort`, () => {
    const controller = new AbortController();
    const onProgress = ({ done }) =>
      isRankOne && done === 5 && controller.abort(new DOMException('enough', 'AbortError'));
    return plan.run(ones, undefined, { signal: controller.signal, onProgress });
  });
  await attempt(`${exchange}: afterwards`, async () =>
    (await plan.run(ones)).reduce((sum, value) => sum + Math.abs(value)),
  );
  plan.dispose();
}

const calls = [];
const plan = await world.plan(spec, { sliceBytes: 1, onProgress: (progress) => calls.push(progress) });
const timed = [];
const measuredPlan = await world.plan(spec, {
  effort: 'measure',
  timeLimit: 1,
  backend: 'js',
  onProgress: (progress) => timed.push(progress),
});
await attempt('timing', async () => timed);
const ones = new Float64Array(plan.inputLength).fill(1);
await attempt('progress', () => plan.run(ones).then(() => calls));
await attempt('explain', async () => [plan.explain(), measuredPlan.explain()]);
await attempt('array', () => plan.run(isRankOne ? new Float32Array(plan.inputLength) : ones));
await attempt('plan', () => (isRankOne ? measuredPlan : plan).run(ones));
await attempt('callback', () => {
  const onProgress = ({ done, total }) => {
    if (isRankOne && done === total) throw new TypeError('no bar to draw');
  };
  return plan.run(ones, undefined, { onProgress });
});
await attempt('timer', () => {
  const controller = new AbortController();
  // The work never waits for anything, so the timer fires only if the run makes way for it.
  const onProgress = ({ done }) => {
    if (done === 1) setTimeout(() => controller.abort(new DOMException('late', 'TimeoutError')));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25);
  };
  return plan.run(ones, undefined, isRankOne ? { signal: controller.signal, onProgress } : {});
});
await attempt('queued', async () => {
  const runs = [measuredPlan.run(ones), measuredPlan.run(ones.map(() => 2))];
  measuredPlan.dispose();
  return (await Promise.all(runs)).map((output) => output[0]);
});
if (isRankOne) plan.dispose();
await attempt('disposed', () => plan.run(ones));

if (world.rank === 0) console.log(JSON.stringify(report));
