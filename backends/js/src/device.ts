import type { Device } from '@omnifft/core/backend';
import { JsProgram } from './program.js';
import { TARGET } from './target.js';
import { Workspace } from './workspace.js';

let workspace: Workspace | undefined;

/** The workspace is created for the first plan, so that importing the backend allocates nothing. */
export function sharedWorkspace(): Workspace {
  workspace ??= new Workspace();
  return workspace;
}

export const device: Device = {
  description: 'JavaScript, with no code made at run time',
  target: () => TARGET,
  compile: (plan, { memoryLimit }) => new JsProgram(plan, memoryLimit, sharedWorkspace()),
};
