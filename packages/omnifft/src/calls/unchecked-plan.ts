import type { HostArray } from '@omnifft/core';
import type { HostArrayType } from '@omnifft/core/backend';
import { asTooLarge, hostArrayType } from '@omnifft/core/backend';
import { allocating, finishSync, type Problem, scalarsOf } from '@omnifft/core/internal';
import type { CheckedOptions } from '../selection/options.js';
import type { Planned } from '../selection/plan-problem.js';
import { planBySelection, planProblem, RUNS_OF_A_PLAN } from '../selection/plan-problem.js';
import { syncRequest } from '../selection/request.js';
import { inputList, type PlanInput } from './prepared-call.js';

/** Does a problem's work in this thread. Its operands are the inputs and then the output, each of the exact length. */
export interface Runner {
  run(operands: readonly HostArray[]): void;
  dispose(): void;
}

/** A plan that the functions run in this thread. They make its operands themselves, so it checks none of them. */
export class UncheckedPlan {
  readonly runsAtOnce = true;
  private readonly ArrayType: HostArrayType;
  private readonly outputLength: number;

  constructor(
    private readonly problem: Problem,
    readonly runner: Runner,
  ) {
    this.ArrayType = hostArrayType(problem.arithmetic);
    this.outputLength = scalarsOf(problem.outputs[0]);
  }

  async run(input: PlanInput, output?: HostArray): Promise<HostArray> {
    return this.runSync(input, output);
  }

  runSync(input: PlanInput, output = allocating(this.newOutput)): HostArray {
    try {
      this.runner.run(ArrayBuffer.isView(input) ? [input, output] : [...inputList(this.problem, input), output]);
    } catch (error) {
      throw asTooLarge(error);
    }
    return output;
  }

  dispose(): void {
    this.runner.dispose();
  }

  private readonly newOutput = (): HostArray => new this.ArrayType(this.outputLength);
}

/** Runs a program that is compiled for its problem alone. Under 'auto', a backend that fails hands the run to the next. */
export class CompiledRunner implements Runner {
  private planned: Planned;

  constructor(problem: Problem, checked: CheckedOptions) {
    this.planned = finishSync(planProblem(syncRequest(problem, checked), RUNS_OF_A_PLAN));
  }

  run(operands: readonly HostArray[]): void {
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

  dispose(): void {
    this.planned.built.program.dispose();
  }
}
