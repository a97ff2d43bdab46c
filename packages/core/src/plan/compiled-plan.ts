import { checkCallback, checkKeys, checkSignal } from '../checks.js';
import type { DeviceArray, HostArray, Program } from '../contract.js';
import { allocating, FFTError, translated } from '../errors.js';
import { HOST_ARRAYS, hostArrayName } from '../math/ring.js';
import { type Design, explain } from './explain.js';
import { Operands, type Passed } from './operands.js';
import { type Owner, Resident } from './resident.js';
import type { RunOptions } from './types.js';
import { ViewArray } from './view-array.js';

/** A backend's program behind the `Plan` interface. */
export class CompiledPlan {
  readonly backend: string;
  readonly synchronous: boolean;
  private readonly design: Design;
  private readonly program: Program;
  private readonly owner: Owner;
  private readonly operands: Operands;
  /** Kept if memory runs out halfway, since a program gives each only once. */
  private readonly residentsMade: Resident[] = [];
  private residentArrays?: readonly DeviceArray[];
  private residents?: { readonly input: Passed<Resident>; readonly output: Passed<Resident> };

  constructor(design: Design, program: Program) {
    const { backend, problem } = design;
    this.backend = backend.name;
    this.synchronous = backend.capabilities.synchronous;
    this.design = design;
    this.program = program;
    this.owner = { backend, arrayName: hostArrayName(problem.arithmetic), disposed: false };
    this.operands = new Operands(problem, this.owner, design.takesAnyView);
  }

  async run(input: unknown, output: unknown = this.newOutput(), options: RunOptions = {}): Promise<unknown> {
    this.checkLive();
    checkKeys('the options of a run', options, ['signal', 'onProgress']);
    const { signal = this.design.signal, onProgress } = options;
    checkSignal(signal);
    checkCallback('onProgress', onProgress);
    signal?.throwIfAborted();
    const operands = this.operands.listed(input, output);
    try {
      await this.start(operands, { signal, onProgress });
    } catch (error) {
      // However a backend failed to write to a lost output, the fault is not its own.
      if (!signal?.aborted) this.operands.checkOutputsKept(operands);
      throw translated(error);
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
      throw translated(error);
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
    return explain(this.design, this.program);
  }

  dispose(): void {
    if (this.owner.disposed) return;
    this.owner.disposed = true;
    this.program.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** They are the plan's own buffers, each on its own side. */
  owns(input: unknown, output: unknown): boolean {
    return this.residents !== undefined && input === this.residents.input && output === this.residents.output;
  }

  newOutput(): Passed<HostArray> {
    const { expected, inputCount } = this.operands;
    const type = HOST_ARRAYS[this.owner.arrayName];
    return this.asOutput(expected.slice(inputCount).map(({ length }) => allocating(() => new type(length))));
  }

  /** Buffers like the plan's own, but in ordinary arrays. */
  newBuffersOnHost(owner: Owner): ReturnType<CompiledPlan['buffers']> {
    this.checkLive();
    const { expected, inputCount } = this.operands;
    const type = HOST_ARRAYS[owner.arrayName];
    const all = expected.map(
      ({ length }) => new Resident(new ViewArray(allocating(() => new type(length))), length, owner),
    );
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

  protected start(operands: readonly (HostArray | DeviceArray)[], { signal }: RunOptions): void | Promise<void> {
    return (this.program.runAsync ?? this.program.run).call(this.program, operands, signal);
  }

  protected checkLive(): void {
    if (this.owner.disposed) throw new FFTError('DISPOSED', 'this plan has been disposed; make a new one');
  }
}
