import { planSync } from 'omnifft/sync';

export default function main() {
  const live = Array.from({ length: 4000 }, (_, number) => {
    const plan = planSync({ kind: 'fft', shape: [16 * (1 + (number % 256))] }, { backend: 'wasm' });
    const { input, output } = plan.buffers();
    input.view[0] = number + 1;
    return { plan, input, output, view: output.view };
  });
  for (const { plan, input, output } of live) plan.runSync(input, output);
  // An impulse has a flat spectrum of its own height.
  return {
    right: live.filter(({ view }, number) => Math.abs(view.at(-2) / (number + 1) - 1) < 1e-5).length,
    stale: live.filter(({ view, output }) => view.length === 0 || view !== output.view).length,
  };
}
