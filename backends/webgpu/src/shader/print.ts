import type { LogicalBuffer } from '@omnifft/core/backend';
import { roundUp } from '@omnifft/core/internal';
import type { Dialect, Format } from '../arithmetic/dialect.js';
import { u32 } from '../arithmetic/literals.js';
import type { Feature } from '../features.js';
import { BANKS } from '../limits.js';
import type { Dispatch, Site, Step } from '../schedule/steps.js';
import { isLongTwiddle, printLongTwiddle, printTabulated, tableFunctions } from './coefficients.js';
import { Indexing } from './indexing.js';
import { BY_LOCAL_INDEX, BY_SUBGROUP, forSubgroupMatrices, type Numbering } from './numbering.js';
import { productInThread } from './product.js';
import { SUBGROUP_SIDE, type SubgroupProducts } from './subgroup-product.js';
import type { Tables } from './tables.js';

export type Binding = LogicalBuffer | 'tables' | 'scales';

export interface Shader {
  readonly code: string;
  /** What to bind, in order. */
  readonly bindings: readonly Binding[];
  /** What the kernel relies on the device to get right. */
  readonly features: readonly Feature[];
}

/** What all the shaders of a plan share. */
export interface Setting {
  readonly dialect: Dialect;
  readonly tables: Tables;
  readonly subgroupProducts?: SubgroupProducts;
  /** Without long twiddles, every root has a full table. */
  readonly allowsLongTwiddles: boolean;
  formatOf(buffer: LogicalBuffer): Format;
}

/** Mesa's GLSL compiler moves a load that has one use across a barrier, but not across a branch. `id.z` is zero. */
const BARRIER = 'workgroupBarrier(); if (id.z != 0u) { return; }';

/**
 * Workgroup memory is zeroed as a kernel starts, and on some drivers that races with the kernel's own first writes.
 * SwiftShader zeroes it as each subgroup starts, and an AMD driver does not wait for the zeros:
 * https://github.com/gfx-rs/wgpu/issues/4591.
 */
const OPENING_BARRIER = 'workgroupBarrier();';

export function printShader(dispatch: Dispatch, setting: Setting): Shader {
  return new Printer(dispatch, setting).print();
}

class Printer {
  private readonly dispatch: Dispatch;
  private readonly setting: Setting;
  private readonly body: string[] = [];
  private readonly bindings: Binding[] = [];
  private readonly features = new Set<Feature>();
  private readonly indexing: Indexing;
  /** Only if this kernel has a product for them. */
  private readonly subgroupProducts?: SubgroupProducts;
  private readonly threads: number;
  private readonly numbering: Numbering;

  constructor(dispatch: Dispatch, setting: Setting) {
    const { geometry, steps } = dispatch;
    this.dispatch = dispatch;
    this.setting = setting;
    this.indexing = new Indexing(geometry, (line) => this.body.push(line));
    if (sidesOf(steps).some((side) => side <= SUBGROUP_SIDE)) this.subgroupProducts = setting.subgroupProducts;
    this.threads = roundUp(geometry.threads, this.subgroupProducts?.threadStep ?? 1);
    if (this.subgroupProducts)
      this.numbering = forSubgroupMatrices(this.subgroupProducts, geometry.threads, this.threads);
    else this.numbering = steps.some(({ op }) => op === 'swap') ? BY_SUBGROUP : BY_LOCAL_INDEX;
  }

  print(): Shader {
    const { dialect, tables, formatOf } = this.setting;
    const { steps, sharedWords } = this.dispatch;
    this.printSteps();
    const scalings = this.bindings.flatMap((binding) =>
      typeof binding === 'string' ? [] : (formatOf(binding).scaling ?? []),
    );
    if (scalings.length > 0) this.bound('scales');
    const hasWorkgroupMemory = sharedWords > 0 || this.numbering !== BY_LOCAL_INDEX;
    const statements = [
      hasWorkgroupMemory ? OPENING_BARRIER : '',
      dialect.opening,
      ...scalings.map(({ opening }) => opening),
      ...this.numbering.statements,
      'let groupNumber = id.y * grid.x + id.x;',
      ...this.body,
      ...new Set(scalings.map(({ closing }) => closing)),
    ];
    const code = [
      ...this.numbering.declarations,
      ...this.bindings.map((binding, at) => this.declaration(binding, at)),
      ...(sharedWords > 0 ? [`var<workgroup> exchange: array<${dialect.scalar}, ${sharedWords}>;`] : []),
      dialect.declarations,
      ...(this.bindings.includes('tables') ? tableFunctions(dialect) : []),
      ...sidesOf(steps).map(
        (side) => this.productsFor(side)?.print(side, this.threads, tables) ?? productInThread(dialect, side),
      ),
      `@compute @workgroup_size(${this.threads})`,
      `fn main(@builtin(workgroup_id) id: vec3u, @builtin(num_workgroups) grid: vec3u, ${this.numbering.inputs}) {`,
      ...statements.flatMap((line) => (line ? `  ${line}` : [])),
      '}',
    ].join('\n');
    return { code, bindings: this.bindings, features: [...this.features] };
  }

  private printSteps(): void {
    const { steps } = this.dispatch;
    // Declared first, so that no branch encloses them.
    for (const step of steps)
      if ('site' in step || 'turn' in step) this.indexing.of('site' in step ? step.site.turn : step.turn);
    let open = '';
    for (const step of [...this.withStoresPaired(steps), undefined]) {
      const condition = step ? this.conditionOf(step) : '';
      if (condition !== open) this.body.push(...(open ? ['}'] : []), ...(condition ? [`if (${condition}) {`] : []));
      if (step) this.body.push(`${condition ? '  ' : ''}${this.statement(step)}`);
      open = condition;
    }
  }

  /** Where a format has `storeTwo`, a store at an even position takes over the value of the one just above it. */
  private withStoresPaired(steps: readonly Step[]): Step[] {
    const pairsWith = (step: Step | undefined, next: Step | undefined): boolean => {
      if (step?.op !== 'store' || next?.op !== 'store' || step.site.turn !== next.site.turn) return false;
      const [{ buffer, index }, above] = [step.site.access, next.site.access];
      if (above.buffer !== buffer || !this.setting.formatOf(buffer).storeTwo) return false;
      const { print } = this.indexing.of(step.site.turn);
      return (
        [index.offset, ...index.terms.map(({ stride }) => stride)].every((part) => part % 2 === 0) &&
        print({ ...index, offset: index.offset + 1 }) === print(above.index) &&
        this.conditionOf(step) === this.conditionOf(next)
      );
    };
    return steps.flatMap((step, at) => {
      if (pairsWith(steps[at - 1], step)) return [];
      return pairsWith(step, steps[at + 1]) ? { ...step, inputs: [...step.inputs, ...steps[at + 1].inputs] } : step;
    });
  }

  private bound(binding: Binding): string {
    if (!this.bindings.includes(binding)) this.bindings.push(binding);
    return typeof binding === 'string' ? binding : `b${this.bindings.indexOf(binding)}`;
  }

  private declaration(binding: Binding, at: number): string {
    const place = `@group(0) @binding(${at})`;
    if (binding === 'tables') return `${place} var<storage, read> tables: array<vec2u>;`;
    if (binding === 'scales')
      return `struct Scales { peak: atomic<u32>, ports: array<f32> }\n${place} var<storage, read_write> scales: Scales;`;
    // Data is bound as writable even where it is only read: one GPUBuffer may then hold both input and output.
    return `${place} var<storage, read_write> b${at}: array<${this.setting.formatOf(binding).type}>;`;
  }

  private productsFor(side: number): SubgroupProducts | undefined {
    return side <= SUBGROUP_SIDE ? this.subgroupProducts : undefined;
  }

  private statement(step: Step): string {
    const { dialect, tables, formatOf } = this.setting;
    const inputs = step.inputs.map((value) => `v${value}`);
    const outputs = step.outputs.map((value) => `v${value}`);
    const [[a, b], [first, second]] = [inputs, outputs];
    const defineAll = (value: string, partAt: (at: number) => string): string =>
      [`let ${first}e = ${value};`, ...outputs.map((name, at) => `let ${name} = ${first}e${partAt(at)};`)].join(' ');
    const define = (value: string): string =>
      second ? defineAll(value, (at) => `.${dialect.parts[at]}`) : `let ${first} = ${value};`;
    switch (step.op) {
      case 'barrier':
        return BARRIER;
      case 'constant':
        return define(dialect.constant(step.value));
      case 'copy':
        return define(a);
      case 'neg':
        return define(dialect.neg(a));
      case 'product': {
        const side = inputs.length;
        if (this.productsFor(side)) {
          this.features.add('subgroup matrices');
          this.bound('tables');
        }
        const others = this.productsFor(side) ? ', row, subgroup, subgroups, grid.z' : '';
        return defineAll(`product${side}(${inputs.join(', ')}${others})`, (at) => `.s${at}`);
      }
      case 'coefficient': {
        this.bound('tables');
        const loops = [...this.dispatch.geometry.lineLoops, ...step.turn.loops];
        const counters = this.indexing.of(step.turn);
        if (!this.setting.allowsLongTwiddles || !isLongTwiddle(step.coefficient, loops))
          return define(printTabulated(step.coefficient, loops, counters, tables));
        this.features.add('long twiddles');
        return define(printLongTwiddle(step.coefficient, counters, tables));
      }
      case 'load': {
        const { buffer } = step.site.access;
        const type = second ? dialect.pair : dialect.scalar;
        return define(this.read(step.site, type, (at) => formatOf(buffer).load(this.bound(buffer), at)));
      }
      case 'get':
        return define(this.read(step.site, dialect.scalar, (at) => this.word(step, at)));
      case 'store': {
        const { buffer } = step.site.access;
        const { store, storeTwo = store } = formatOf(buffer);
        const [array, position] = [this.bound(buffer), this.position(step.site)];
        return b ? storeTwo(array, position, `${dialect.pair}(${a}, ${b})`) : store(array, position, a);
      }
      case 'put':
        return `${this.word(step, this.position(step.site))} = ${a};`;
      case 'swap': {
        this.features.add('shuffles');
        const upper = `(lane & ${u32(2 ** step.bit)}) != 0u`;
        const received = `let ${first}s = subgroupShuffleXor(select(${b}, ${a}, ${upper}), ${u32(2 ** step.bit)});`;
        return `${received} let ${first} = select(${a}, ${first}s, ${upper}); let ${second} = select(${first}s, ${b}, ${upper});`;
      }
      default:
        return define(dialect[step.op](a, b));
    }
  }

  private guards({ turn, access }: Site): string[] {
    return access.guards.map(({ index, limit }) => `(${this.indexing.of(turn).print(index)}) < ${u32(limit)}`);
  }

  private position({ turn, access: { index, gather } }: Site): string {
    const { print } = this.indexing.of(turn);
    if (!gather) return print(index);
    const at = `min(${print(gather.index)}, ${u32(gather.table.length - 1)})`;
    this.bound('tables');
    const start = u32(this.setting.tables.positions(gather.table));
    return `tableWord(${start}, ${at}) * ${u32(gather.stride)} + ${print(index)}`;
  }

  private read(site: Site, type: string, element: (position: string) => string): string {
    const holds = this.guards(site)
      .map((guard) => `(${guard})`)
      .join(' & ');
    if (!holds) return element(this.position(site));
    return `select(${type}(), ${element(`select(0u, ${this.position(site)}, ${holds})`)}, ${holds})`;
  }

  /** Neighbouring steps with one condition share a branch. */
  private conditionOf(step: Step): string {
    if (!('site' in step) || step.outputs.length > 0) return '';
    const { hasLine, hasIteration } = this.indexing.of(step.site.turn);
    const conditions = [
      ...this.numbering.isNeeded,
      ...(step.op === 'store' ? hasLine : []),
      ...hasIteration,
      ...this.guards(step.site),
    ];
    return conditions.map((each) => `(${each})`).join(' & ');
  }

  private word({ site, region, base }: Extract<Step, { op: 'get' | 'put' }>, position: string): string {
    this.features.add('workgroup exchange');
    const { lineInGroup } = this.indexing.of(site.turn);
    const word = `(${lineInGroup} * ${u32(region.lineStride)} + (${position}) * ${u32(region.positionStride)})`;
    return `exchange[${u32(base)} + ${region.swizzle > 0 ? `(${word} ^ ((${word} >> ${u32(region.swizzle)}) & ${u32(BANKS - 1)}))` : word}]`;
  }
}

/** The sizes of a kernel's matrix products, once each. */
function sidesOf(steps: readonly Step[]): number[] {
  return [...new Set(steps.flatMap(({ op, inputs }) => (op === 'product' ? inputs.length : [])))];
}
