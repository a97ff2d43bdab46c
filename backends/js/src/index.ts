import type { Backend, Device } from '@omnifft/core/backend';
import { STRATEGIES } from '@omnifft/core/backend';
import { JsProgram } from './program.js';
import { TARGET } from './target.js';
import { Workspace } from './workspace.js';

/** The workspace is created for the first plan, so that importing the backend allocates nothing. */
let workspace: Workspace | undefined;

const device: Device = {
  description: 'JavaScript, with no code made at run time',
  target: () => TARGET,
  compile(plan, { memoryLimit }) {
    workspace ??= new Workspace();
    return new JsProgram(plan, memoryLimit, workspace);
  },
};

/** Runs anywhere, even where both eval and WebAssembly are forbidden. */
export const js: Backend = {
  name: 'js',
  capabilities: {
    precisions: ['f32', 'f64', 'modular'],
    strategies: STRATEGIES,
    synchronous: true,
    maxArrayBytes: 2 ** 30,
  },
  // The cost model's defaults are this backend's figures.
  costs: () => ({}),
  open: () => device,
};
