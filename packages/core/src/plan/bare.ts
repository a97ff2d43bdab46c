import type { HostArray, Program } from '../contract.js';
import { allocating, translated } from '../errors.js';
import { hostArrayType } from '../math/ring.js';
import { Chooser } from '../planner/chooser.js';
import { emitPlan } from '../planner/draft.js';
import { scalarsOf } from '../problem/layout.js';
import { ORDINARY_RULES } from '../rules/index.js';
import { type Commission, type Site, settingsOf } from './build.js';

/** All that a synchronous function needs of a plan. It has made the inputs itself, so they are not checked again. */
export interface BarePlan {
  runSync(input: HostArray | Readonly<Record<string, HostArray>>): HostArray;
  dispose(): void;
}

/** Plans a problem of one output with no strategy, checks or `explain()`, whose code a bundle then lacks. */
export function barePlan({ problem, options }: Commission, { device }: Site): BarePlan {
  const { arithmetic, inputs, outputs } = problem;
  const settings = settingsOf(options);
  const chooser = new Chooser(device.target(arithmetic, settings), arithmetic, { rules: ORDINARY_RULES });
  const program = allocating(() => device.compile(emitPlan(problem, chooser), settings) as Program);
  const [ArrayType, length] = [hostArrayType(arithmetic), scalarsOf(outputs[0])];
  const newOutput = (): HostArray => new ArrayType(length);
  return {
    runSync(input) {
      const output = allocating(newOutput);
      try {
        program.run(
          ArrayBuffer.isView(input) ? [input, output] : [...inputs.map(({ name = '' }) => input[name]), output],
        );
      } catch (error) {
        throw translated(error);
      }
      return output;
    },
    dispose: () => program.dispose(),
  };
}
