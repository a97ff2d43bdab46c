import type { DeviceArray, HostArray, Program, Signal } from '../../contract.js';
import { hostArrayType } from '../../math/ring.js';
import { scalarsOf } from '../../problem/layout.js';
import type { Assignment } from '../fit.js';
import { gather, type Stores, scatter } from './transfer.js';

/** One place in a ring: a program with staging arrays of its own, which takes one chunk at a time. */
export class Lane {
  /** The milliseconds that a chunk takes from gather to scatter, once one has been timed. */
  pace?: number;
  /** The chunks that it took in the latest run. */
  taken = 0;
  private operands: readonly (HostArray | DeviceArray)[] = [];
  private staging: readonly HostArray[] = [];

  constructor(
    readonly assignment: Assignment,
    readonly program: Program,
  ) {}

  async process(chunk: number, stores: Stores, signal?: Signal): Promise<void> {
    const { program } = this;
    const start = this.load(chunk, stores);
    await (program.runAsync ?? program.run).call(program, this.operands, signal);
    this.unload(start, stores);
  }

  processSync(chunk: number, stores: Stores): void {
    const start = this.load(chunk, stores);
    this.program.run(this.operands);
    this.unload(start, stores);
  }

  dispose(): void {
    this.operands = this.staging = [];
    this.program.dispose();
  }

  private load(chunk: number, stores: Stores): number[] {
    if (this.staging.length === 0) this.allocate();
    const { cut, factors } = this.assignment;
    const start = cut.startOf(chunk);
    for (const [port, side] of cut.pass.inputs.entries()) {
      gather({ side, layout: cut.inputs[port], values: this.staging[port], start }, stores);
    }
    factors?.fill(this.staging[cut.inputs.length], start);
    return start;
  }

  private unload(start: readonly number[], stores: Stores): void {
    const { pass, output } = this.assignment.cut;
    scatter({ side: pass.output, layout: output, values: this.staging[this.staging.length - 1], start }, stores);
  }

  /** Where the host can address the device's memory, a chunk is gathered straight into it. */
  private allocate(): void {
    const { member, problem } = this.assignment;
    const layouts = [...problem.inputs, ...problem.outputs];
    if (member.backend.capabilities.synchronous) {
      const residents = layouts.map((_, port) => this.program.resident(port));
      this.operands = residents;
      this.staging = residents.map(({ view }) => view as HostArray);
    } else {
      const ArrayType = hostArrayType(problem.arithmetic);
      this.operands = this.staging = layouts.map((layout) => new ArrayType(scalarsOf(layout)));
    }
  }
}
