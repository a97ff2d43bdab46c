import type { DeviceArray, Program } from '../contract/backend.js';
import { ViewArray } from '../contract/view-array.js';
import type { HostArray, HostArrayType } from '../math/ring.js';
import { hostArrayName, hostArrayType } from '../math/ring.js';
import { checkCallback, checkKeys, checkSignal } from '../support/checks.js';
import { allocating, asTooLarge, FFTError } from '../support/errors.js';
import type { BuiltProgram } from './built-program.js';
import { explain } from './explain.js';
import { Operands, type Passed } from './operands.js';
import type { RunOptions } from './plan-types.js';
import type { PlanRequest } from './request.js';
import { type Owner, Resident } from './resident.js';
import { restoringInput } from './restore-input.js';

/** A built program behind the `Plan` interface, which checks everything that a caller passes. */
export class CompiledPlan {
  readonly backend: string;
  readonly synchronous: boolean;
  /** `run` does just what `runSync` does, because the backend is synchronous and the work is short. */
  readonly runsAtOnce: boolean;
  private readonly request: PlanRequest;
  private readonly built: BuiltProgram;
  private readonly program: Program;
  private readonly owner: Owner;
  private readonly operands: Operands;
  private readonly ArrayType: HostArrayType;
  /** A program gives each resident array only once, so those made before memory ran out are kept for the next try. */
  private readonly residentsMade: Resident[] = [];
  private residentArrays?: readonly DeviceArray[];
  private residents?: { readonly input: Passed<Resident>; readonly output: Passed<Resident> };

  constructor(request: PlanRequest, built: BuiltProgram) {
    const { problem } = request;
    const { backend, program, choice, whole } = built;
    this.backend = built.backendName;
    this.synchronous = backend.capabilities.synchronous;
    this.runsAtOnce = this.synchronous && !program.runAsync;
    this.request = request;
    this.built = built;
    // A program in chunks restores its input by itself.
    this.program = choice.restoresInput && whole ? restoringInput(program, problem.arithmetic, whole.inputs) : program;
    this.owner = { backend, arrayName: hostArrayName(problem.arithmetic), disposed: false };
    this.ArrayType = hostArrayType(problem.arithmetic);
    this.operands = new Operands(problem, this.owner, choice.takesAnyView);
  }

  async run(input: unknown, output: unknown = this.newOutput(), options: RunOptions = {}): Promise<unknown> {
    this.checkLive();
    checkKeys('the options of a run', options, ['signal', 'onProgress']);
    const { signal = this.request.options.signal, onProgress = this.request.options.onProgress } = options;
    checkSignal(signal);
    checkCallback('onProgress', onProgress);
    signal?.throwIfAborted();
    const operands = this.operands.listed(input, output);
    try {
      const { program } = this;
      if (program.runAsync) await program.runAsync(operands, signal, onProgress, this.request.inputStays);
      else await program.run(operands, signal);
    } catch (error) {
      // If the caller has detached the output, that is the error to report, whatever the backend made of it.
      if (!signal?.aborted) this.operands.checkOutputsKept(operands);
      throw asTooLarge(error);
    }
    this.operands.checkOutputsKept(operands);
    return output;
  }

  runSync(input: unknown, output: unknown = this.newOutput()): unknown {
    this.checkLive();
    if (!this.synchronous)
      throw new FFTError('UNSUPPORTED', `the ${this.backend} backend is asynchronous; use await run()`);
    // The plan's own buffers need no checks, which would take as long as a small transform.
    if (this.residentArrays && this.owns(input, output)) {
      this.program.run(this.residentArrays);
      return output;
    }
    try {
      this.operands.bind(input, output);
      this.program.run(this.operands.list);
    } catch (error) {
      throw asTooLarge(error);
    } finally {
      this.operands.release();
    }
    return output;
  }

  encode(encoder: unknown, input: unknown, output: unknown): void {
    this.checkLive();
    if (!this.program.encode)
      throw new FFTError('UNSUPPORTED', `the ${this.backend} backend cannot encode; 'webgpu' can`);
    this.program.encode(encoder, this.operands.forEncoding(input, output));
  }

  buffers(): { readonly input: Passed<Resident>; readonly output: Passed<Resident> } {
    this.checkLive();
    if (!this.residents) {
      const { expected, inputCount } = this.operands;
      const all = this.residentsMade;
      for (const { length } of expected.slice(all.length)) {
        const array = allocating(() => this.program.resident(all.length));
        all.push(new Resident(array, length, this.owner));
      }
      this.residentArrays = all.map((resident) => resident.live());
      this.residents = Object.freeze({
        input: this.asInput(all.slice(0, inputCount)),
        output: this.asOutput(all.slice(inputCount)),
      });
    }
    return this.residents;
  }

  explain(): string {
    this.checkLive();
    return explain(this.request, this.built);
  }

  dispose(): void {
    if (this.owner.disposed) return;
    this.owner.disposed = true;
    this.program.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Whether these are the input and the output that `buffers()` gives. */
  owns(input: unknown, output: unknown): boolean {
    return this.residents !== undefined && input === this.residents.input && output === this.residents.output;
  }

  newOutput(): Passed<HostArray> {
    const { expected, inputCount } = this.operands;
    // A single output has a short cut, since making the list would take as long as a small transform.
    if (expected.length === inputCount + 1) return this.newArray(expected[inputCount].length);
    return this.asOutput(expected.slice(inputCount).map(({ length }) => this.newArray(length)));
  }

  /** New buffers of the sizes that `buffers()` gives, but in ordinary arrays and belonging to another owner. */
  newBuffersOnHost(owner: Owner): ReturnType<CompiledPlan['buffers']> {
    this.checkLive();
    const { expected, inputCount } = this.operands;
    const all = expected.map(({ length }) => new Resident(new ViewArray(this.newArray(length)), length, owner));
    return Object.freeze({
      input: this.asInput(all.slice(0, inputCount)),
      output: this.asOutput(all.slice(inputCount)),
    });
  }

  /** One array for each input port, as a caller passes them. */
  asInput<Part>(parts: readonly Part[]): Passed<Part> {
    return this.operands.packed(parts, 0);
  }

  asOutput<Part>(parts: readonly Part[]): Passed<Part> {
    return this.operands.packed(parts, this.operands.inputCount);
  }

  private newArray(length: number): HostArray {
    try {
      return new this.ArrayType(length);
    } catch (error) {
      throw asTooLarge(error);
    }
  }

  private checkLive(): void {
    if (this.owner.disposed) throw new FFTError('DISPOSED', 'this plan has been disposed; make a new one');
  }
}
