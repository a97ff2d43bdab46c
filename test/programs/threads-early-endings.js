import { createPlan } from '@omnifft/core';
import { threads } from '@omnifft/threads';

const [ROWS, LENGTH] = [128, 2048];

/**
 * Ends each worker at some moment while it is starting, and then runs once undisturbed. The process must survive, and
 * every run must be right or fail with an error that says that its workers died.
 */
export default async function main({ rounds }) {
  const plan = await createPlan(threads, { kind: 'fft', shape: [ROWS, LENGTH], axes: [1] }, { threads: 2 });
  const { input, output } = plan.buffers();
  // An impulse in each row gives ones.
  for (let row = 0; row < ROWS; row++) input.view[2 * LENGTH * row] = 1;
  const run = () => {
    output.view.fill(0);
    return plan.run(input, output).then(
      () => (output.view.every((value, at) => Math.abs(value - (1 - (at % 2))) < 1e-4) ? 'right' : 'wrong'),
      (error) => error.code,
    );
  };

  const endings = [];
  const endEarly = (worker) => {
    // Multiples of the golden ratio spread the delays evenly, and the square puts more of them soon after the start.
    const delayMs = 60 * ((endings.length * 0.618034) % 1) ** 2;
    endings.push(new Promise((resolve) => worker.once('exit', resolve)));
    worker.once('online', () => setTimeout(() => worker.terminate(), delayMs));
  };
  // Idle workers do not keep the process alive, even while it waits for their events.
  const keepAlive = setInterval(() => {}, 1000);
  const outcomes = new Set();
  process.on('worker', endEarly);
  // On a busy machine a round may start fewer than its two workers, and then more rounds make up for it.
  for (let round = 0; endings.length < 2 * rounds && round < 2 * rounds; round++) {
    outcomes.add(await run());
    await Promise.all(endings);
  }
  process.off('worker', endEarly);
  clearInterval(keepAlive);
  return { ended: endings.length, outcomes: [...outcomes], afterwards: await run() };
}
