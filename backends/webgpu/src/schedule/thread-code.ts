import type { Codelet, LogicalBuffer, Scalar } from '@omnifft/core/backend';
import type { CodeletAroundDft } from '@omnifft/core/ir';
import type { IterationBlock } from './geometry.js';
import type { Instruction, MemoryReference } from './instructions.js';

/** One component of an element that a thread reads from a tile's local buffer, or writes to one. */
export interface LocalTransfer {
  readonly reference: MemoryReference;
  readonly component: number;
  readonly value: number;
}

/**
 * A phase's code for one thread. Its reads and writes of locals are not yet instructions, since the schedule has still
 * to choose between workgroup memory and shuffles for them.
 */
export interface PhaseCode {
  readonly reads: LocalTransfer[];
  /** The instructions in order, with each write to a local placed where its value is ready. */
  readonly items: (Instruction | LocalTransfer)[];
}

/** Numbers the values of a dispatch, and copies codelets into it. */
export class ThreadCode {
  private readonly locals: readonly LogicalBuffer[];
  private count = 0;

  constructor(locals: readonly LogicalBuffer[]) {
    this.locals = locals;
  }

  newValue(): number {
    return this.count++;
  }

  append(codelet: Codelet | CodeletAroundDft, block: IterationBlock, { reads, items }: PhaseCode): void {
    const { scalars, stores } = codelet;
    const values = new Map<Scalar, number>();
    const elements = new Map<object, number[]>();
    const element = (key: object, components: number, instruction: (outputs: number[]) => Instruction): number[] => {
      if (!elements.has(key)) {
        elements.set(
          key,
          Array.from({ length: components }, () => this.newValue()),
        );
        items.push(instruction(elements.get(key) as number[]));
      }
      return elements.get(key) as number[];
    };

    const define = (scalar: Scalar): number => {
      if (scalar.op === 'coefficient') {
        const { coefficient } = scalar;
        return element(coefficient, 2, (outputs) => ({ op: 'coefficient', inputs: [], outputs, block, coefficient }))[
          scalar.component
        ];
      }
      if (scalar.op === 'load' && 'bins' in codelet && scalar.access.buffer === codelet.bins) {
        const inputs = codelet.points.map((point) => values.get(point) as number);
        const bins = element(codelet.bins, inputs.length, (outputs) => ({ op: 'product', inputs, outputs }));
        return bins[scalar.access.index.offset * codelet.bins.components + scalar.component];
      }
      if (scalar.op === 'load' && !this.locals.includes(scalar.access.buffer)) {
        const reference = { block, access: scalar.access };
        return element(reference.access, reference.access.buffer.components, (outputs) => ({
          op: 'load',
          inputs: [],
          outputs,
          reference,
        }))[scalar.component];
      }
      const value = this.newValue();
      if (scalar.op === 'load')
        reads.push({ reference: { block, access: scalar.access }, component: scalar.component, value });
      else if (scalar.op === 'constant')
        items.push({ op: 'constant', inputs: [], outputs: [value], value: scalar.value });
      else
        items.push({
          op: scalar.op,
          inputs: scalar.inputs.map((input) => values.get(input) as number),
          outputs: [value],
        });
      return value;
    };

    for (const scalar of scalars) values.set(scalar, define(scalar));
    // Stores come last for two reasons. A stage may work in place, so all its loads must come first; and neighbouring
    // stores can share one branch.
    for (const [at, { access, component, value }] of stores.entries()) {
      const reference = { block, access };
      if (this.locals.includes(access.buffer)) items.push({ reference, component, value: values.get(value) as number });
      else if (component === 0) {
        const inputs = stores.slice(at, at + access.buffer.components).map((part) => values.get(part.value) as number);
        items.push({ op: 'store', inputs, outputs: [], reference });
      }
    }
  }
}
