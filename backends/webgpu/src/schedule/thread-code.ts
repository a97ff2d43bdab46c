import type { Codelet, LogicalBuffer, Scalar } from '@omnifft/core/backend';
import type { OpenCodelet } from '@omnifft/core/ir';
import type { Turn } from './geometry.js';
import type { Site, Step } from './steps.js';

/** One component that a turn takes from a local, or gives to one. */
export interface Transfer {
  readonly site: Site;
  readonly component: number;
  readonly value: number;
}

/** A phase's work for one thread, with its locals left for the exchanges to route. */
export interface Work {
  readonly takes: Transfer[];
  /** The steps, with each transfer to a local where its value is ready. */
  readonly items: (Step | Transfer)[];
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

  append(codelet: Codelet | OpenCodelet, turn: Turn, { takes, items }: Work): void {
    const { scalars, stores } = codelet;
    const values = new Map<Scalar, number>();
    const elements = new Map<object, number[]>();
    const element = (key: object, components: number, step: (outputs: number[]) => Step): number[] => {
      if (!elements.has(key)) {
        elements.set(
          key,
          Array.from({ length: components }, () => this.newValue()),
        );
        items.push(step(elements.get(key) as number[]));
      }
      return elements.get(key) as number[];
    };

    const define = (scalar: Scalar): number => {
      if (scalar.op === 'coefficient') {
        const { coefficient } = scalar;
        return element(coefficient, 2, (outputs) => ({ op: 'coefficient', inputs: [], outputs, turn, coefficient }))[
          scalar.component
        ];
      }
      if (scalar.op === 'load' && 'bins' in codelet && scalar.access.buffer === codelet.bins) {
        const inputs = codelet.points.map((point) => values.get(point) as number);
        const bins = element(codelet.bins, inputs.length, (outputs) => ({ op: 'product', inputs, outputs }));
        return bins[scalar.access.index.offset * codelet.bins.components + scalar.component];
      }
      if (scalar.op === 'load' && !this.locals.includes(scalar.access.buffer)) {
        const site = { turn, access: scalar.access };
        return element(site.access, site.access.buffer.components, (outputs) => ({
          op: 'load',
          inputs: [],
          outputs,
          site,
        }))[scalar.component];
      }
      const value = this.newValue();
      if (scalar.op === 'load')
        takes.push({ site: { turn, access: scalar.access }, component: scalar.component, value });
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
    // Stores come last: a stage may work in place, and side by side they share one branch.
    for (const [at, { access, component, value }] of stores.entries()) {
      const site = { turn, access };
      if (this.locals.includes(access.buffer)) items.push({ site, component, value: values.get(value) as number });
      else if (component === 0) {
        const inputs = stores.slice(at, at + access.buffer.components).map((part) => values.get(part.value) as number);
        items.push({ op: 'store', inputs, outputs: [], site });
      }
    }
  }
}
