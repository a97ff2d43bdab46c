import { createPlan } from '@omnifft/core';
import { threads } from '@omnifft/threads';

/** Terminates a worker in mid-run, aborts a run, and makes many plans in turn. */
export default async function main() {
  const workers = [];
  globalThis.Worker = class extends Worker {
    constructor(url) {
      super(url);
      workers.push(this);
    }
  };
  const plan = await createPlan(threads, { kind: 'fft', shape: [2048, 4099], axes: [1] }, { threads: 2 });
  const { input, output } = plan.buffers();
  // An impulse in each row gives ones.
  for (let row = 0; row < 2048; row++) input.view[2 * 4099 * row] = 1;
  const isRight = () => output.view.every((value, at) => Math.abs(value - (1 - (at % 2))) < 1e-4);

  const runWith = async (disturb, options) => {
    output.view.fill(0);
    const outcome = plan.run(input, output, options).then(
      () => (isRight() ? 'right' : 'wrong'),
      (error) => error.code ?? error,
    );
    while (output.view[0] === 0) await new Promise((resolve) => setTimeout(resolve));
    disturb();
    return outcome;
  };
  const controller = new AbortController();
  const outcomes = {
    first: await runWith(() => {}),
    terminated: await runWith(() => {
      for (const worker of workers) worker.terminate();
    }),
    afterTermination: await runWith(() => {}),
    aborted: await runWith(() => controller.abort('enough'), { signal: controller.signal }),
    afterAbort: await runWith(() => {}),
  };

  // A page has room for about a hundred memories, and disposing of each of these plans frees one.
  plan.dispose();
  let cycles = 0;
  for (; cycles < 150; cycles++) {
    const shortLived = await createPlan(threads, { kind: 'fft', shape: [512, 1024], axes: [1] }, { threads: 2 });
    await shortLived.run(shortLived.buffers().input, shortLived.buffers().output);
    shortLived.dispose();
  }
  return { ...outcomes, cycles };
}
