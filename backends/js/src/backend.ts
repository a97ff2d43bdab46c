import type { Backend, Device } from '@omnifft/core/backend';
import { JsProgram, type Printed } from './program.js';
import { TARGET } from './target.js';

export function backendWith(printed: Printed): Backend {
  const device: Device = {
    description: 'JavaScript, with no code made at run time',
    target: () => TARGET,
    compile: (plan, { memoryLimit }) => new JsProgram(plan, memoryLimit, printed),
  };
  return {
    name: 'js',
    capabilities: {
      precisions: ['f32', 'f64', 'modular'],
      strategies: ['stockham', 'fused', 'six-step', 'in-place', 'constant-geometry', 'matrix', 'multi-axis'],
      synchronous: true,
      maxArrayBytes: 2 ** 30,
    },
    // The defaults are this backend's figures.
    costs: () => ({}),
    open: () => device,
  };
}
