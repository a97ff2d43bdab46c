import type { Backend, Device } from '@omnifft/core/backend';
import { STRATEGIES } from '@omnifft/core/internal';
import type { Kernels } from './frame.js';
import { JsProgram } from './program.js';
import { TARGET } from './target.js';
import type { Workspace } from './workspace.js';

export function backendWith(printed: Kernels, workspace?: Workspace): Backend {
  const device: Device = {
    description: 'JavaScript, with no code made at run time',
    target: () => TARGET,
    compile: (plan, { memoryLimit }) => new JsProgram(plan, memoryLimit, printed, workspace),
  };
  return {
    name: 'js',
    capabilities: {
      precisions: ['f32', 'f64', 'modular'],
      strategies: STRATEGIES,
      synchronous: true,
      maxArrayBytes: 2 ** 30,
    },
    // The defaults are this backend's figures.
    costs: () => ({}),
    open: () => device,
  };
}
