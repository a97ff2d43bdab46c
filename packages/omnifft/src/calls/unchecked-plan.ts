import type { HostArray } from '@omnifft/core';
import type { HostArrayType } from '@omnifft/core/backend';
import { asTooLarge, hostArrayType } from '@omnifft/core/backend';
import { allocating, finishSync, scalarsOf } from '@omnifft/core/internal';
import type { Planned } from '../selection/plan-problem.js';
import { planBySelection } from '../selection/plan-problem.js';
import type { FunctionPlan, PlanInput } from './prepared-call.js';

/** Runs a program for the synchronous functions. They make its operands themselves, so it checks none of them. */
export class UncheckedPlan implements FunctionPlan {
  private readonly ArrayType: HostArrayType;
  private readonly outputLength: number;

  constructor(private planned: Planned) {
    const { arithmetic, outputs } = planned.request.problem;
    this.ArrayType = hostArrayType(arithmetic);
    this.outputLength = scalarsOf(outputs[0]);
  }

  runSync(input: PlanInput): HostArray {
    const output = allocating(this.newOutput);
    const { inputs } = this.planned.request.problem;
    this.run(ArrayBuffer.isView(input) ? [input, output] : [...inputs.map(({ name = '' }) => input[name]), output]);
    return output;
  }

  dispose(): void {
    this.planned.built.program.dispose();
  }

  private readonly newOutput = (): HostArray => new this.ArrayType(this.outputLength);

  /** Under 'auto', a backend that fails hands the run to the next. */
  private run(operands: readonly HostArray[]): void {
    const { built, automatic } = this.planned;
    try {
      built.program.run(operands);
    } catch (thrown) {
      const error = asTooLarge(thrown);
      if (!automatic) throw error;
      // If no backend can take over, this plan stays, and the next call tries it again.
      const selection = automatic.selection.revised({});
      selection.ruleOut(automatic.backend, error);
      this.planned = finishSync(planBySelection(selection, automatic.use));
      built.program.dispose();
      this.run(operands);
    }
  }
}
