import { js } from '@omnifft/js';
import { onTestFinished } from 'vitest';

const jsDevice = js.open();

/**
 * A backend that computes with `js` and is whatever `traits` say, which a test may change at any time:
 * `costs`, `deviceCosts`, `device` (further fields), `capabilities`, `onOpen`, `onCompile`, `before`, `after`.
 * The last two surround each run, and get its arrays, the plan IR and the settings.
 */
export function simulated(name, traits = {}) {
  const synchronous = traits.capabilities?.synchronous ?? false;
  const backend = {
    name,
    traits,
    counts: { opened: 0, compiled: 0, disposed: 0, runs: 0 },
    capabilities: { ...js.capabilities, synchronous, ...traits.capabilities },
    costs: traits.costs && (() => traits.costs),
    open() {
      backend.counts.opened++;
      traits.onOpen?.();
      const costs = () => traits.deviceCosts ?? {};
      return { description: `${name} device`, target: jsDevice.target, costs, compile, ...traits.device };
    },
  };
  function compile(ir, settings) {
    traits.onCompile?.(ir, settings);
    const program = jsDevice.compile(ir, settings);
    backend.counts.compiled++;
    const run = (operands) => {
      const arrays = operands.map((operand) => operand.memory ?? operand);
      backend.counts.runs++;
      traits.before?.(arrays, ir, settings);
      program.run(arrays);
      traits.after?.(arrays, ir, settings);
    };
    return {
      run: synchronous ? run : (operands) => Promise.resolve(operands).then(run),
      resident(port) {
        const memory = program.resident(port).view;
        const view = synchronous || backend.capabilities.hasViews ? memory : undefined;
        return { memory, view, write: (source) => memory.set(source), read: () => memory.slice() };
      },
      describe: () => program.describe(),
      dispose() {
        backend.counts.disposed++;
        program.dispose();
      },
    };
  }
  return backend;
}

/** Costs that win at any size, and costs that lose at any. */
export const UNBEATABLE = { compile: 0, dispatch: 0, flops: 1e15 };
export const HOPELESS = { dispatch: 1000 };

/** Until the test ends, time passes only by a microsecond at each look, and by what is added to `ms`. */
export function useVirtualClock() {
  const clock = { ms: 0 };
  performance.now = () => {
    clock.ms += 0.001;
    return clock.ms;
  };
  onTestFinished(() => {
    delete performance.now;
  });
  return clock;
}
