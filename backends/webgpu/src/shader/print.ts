import { type Coefficient, iterationsOf, type LogicalBuffer, rowMajor, strideOf } from '@omnifft/core/backend';
import { BANKS } from '../limits.js';
import type { Turn } from '../schedule/geometry.js';
import type { Dispatch, Site, Step } from '../schedule/steps.js';
import { Indexing, u32 } from './indexing.js';
import type { Tables } from './tables.js';

export interface Shader {
  readonly code: string;
  /** What to bind, in order. */
  readonly bindings: readonly (LogicalBuffer | 'tables')[];
}

const SYMBOLS = { add: '+', sub: '-', mul: '*' };
/** A twiddle with more values than this is the product of two, from tables of about √order entries. */
const LONGEST_TWIDDLE_TABLE = 1024;

/** WGSL promises no link between a subgroup's lanes and local indexes, so the subgroups number the threads. */
const NUMBER_BY_SUBGROUP = [
  // SwiftShader zeroes workgroup memory as each subgroup starts, so the count must wait for them all.
  'workgroupBarrier();',
  'var claimed = 0u;',
  'if (lane == 0u) { claimed = atomicAdd(&numbered, lanes); }',
  'let thread = subgroupMax(claimed) + lane;',
];

/** Mesa's GLSL compiler moves a load that has one use across a barrier, but not across a branch. `id.z` is zero. */
const BARRIER = 'workgroupBarrier(); if (id.z != 0u) { return; }';

export function printShader(dispatch: Dispatch, tables: Tables): Shader {
  return new Printer(dispatch, tables).print();
}

class Printer {
  private readonly dispatch: Dispatch;
  private readonly tables: Tables;
  private readonly body: string[] = [];
  private readonly bindings: (LogicalBuffer | 'tables')[] = [];
  private readonly indexing: Indexing;

  constructor(dispatch: Dispatch, tables: Tables) {
    this.dispatch = dispatch;
    this.tables = tables;
    this.indexing = new Indexing(dispatch.geometry, (line) => this.body.push(line));
  }

  print(): Shader {
    const { steps, sharedWords, geometry } = this.dispatch;
    // Declared first, so that no branch encloses them.
    for (const step of steps)
      if ('site' in step || 'turn' in step) this.indexing.of('site' in step ? step.site.turn : step.turn);
    let open = '';
    for (const step of [...steps, undefined]) {
      const condition = step ? this.conditionOf(step) : '';
      if (condition !== open) this.body.push(...(open ? ['}'] : []), ...(condition ? [`if (${condition}) {`] : []));
      if (step) this.body.push(`${condition ? '  ' : ''}${this.statement(step)}`);
      open = condition;
    }
    const shuffles = steps.some(({ op }) => op === 'swap');
    // Data is bound as writable even where it is only read: one GPUBuffer may then hold both input and output.
    const declare = (binding: LogicalBuffer | 'tables', at: number): string =>
      binding === 'tables'
        ? `var<storage, read> b${at}: array<vec2u>;`
        : `var<storage, read_write> b${at}: array<${binding.components === 2 ? 'vec2f' : 'f32'}>;`;
    const threadInputs = shuffles
      ? '@builtin(subgroup_invocation_id) lane: u32, @builtin(subgroup_size) lanes: u32'
      : '@builtin(local_invocation_index) thread: u32';
    const code = [
      ...(shuffles ? ['enable subgroups;', 'var<workgroup> numbered: atomic<u32>;'] : []),
      ...this.bindings.map((binding, at) => `@group(0) @binding(${at}) ${declare(binding, at)}`),
      ...(sharedWords > 0 ? [`var<workgroup> exchange: array<f32, ${sharedWords}>;`] : []),
      'fn times(a: vec2f, b: vec2f) -> vec2f { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }',
      `@compute @workgroup_size(${geometry.threads})`,
      `fn main(@builtin(workgroup_id) id: vec3u, @builtin(num_workgroups) grid: vec3u, ${threadInputs}) {`,
      ...[...(shuffles ? NUMBER_BY_SUBGROUP : []), 'let groupNumber = id.y * grid.x + id.x;', ...this.body].map(
        (line) => `  ${line}`,
      ),
      '}',
    ].join('\n');
    return { code, bindings: this.bindings };
  }

  private bound(binding: LogicalBuffer | 'tables'): string {
    if (!this.bindings.includes(binding)) this.bindings.push(binding);
    return `b${this.bindings.indexOf(binding)}`;
  }

  private statement(step: Step): string {
    const [a, b] = step.inputs.map((value) => `v${value}`);
    const [first, second] = step.outputs.map((value) => `v${value}`);
    const define = (value: string): string =>
      second
        ? `let ${first}e = ${value}; let ${first} = ${first}e.x; let ${second} = ${first}e.y;`
        : `let ${first} = ${value};`;
    switch (step.op) {
      case 'barrier':
        return BARRIER;
      case 'constant':
        return define(`${Math.fround(step.value).toExponential()}f`);
      case 'copy':
        return define(a);
      case 'neg':
        return define(`-${a}`);
      case 'coefficient':
        return define(this.coefficient(step.coefficient, step.turn));
      case 'load':
        return define(
          this.read(step.site, second ? 'vec2f()' : '0f', (at) => `${this.bound(step.site.access.buffer)}[${at}]`),
        );
      case 'get':
        return define(this.read(step.site, '0f', (at) => this.word(step, at)));
      case 'store': {
        const target = `${this.bound(step.site.access.buffer)}[${this.position(step.site)}]`;
        return `${target} = ${b ? `vec2f(${a}, ${b})` : a};`;
      }
      case 'put':
        return `${this.word(step, this.position(step.site))} = ${a};`;
      case 'swap': {
        const upper = `(lane & ${u32(2 ** step.bit)}) != 0u`;
        const received = `let ${first}s = subgroupShuffleXor(select(${b}, ${a}, ${upper}), ${u32(2 ** step.bit)});`;
        return `${received} let ${first} = select(${a}, ${first}s, ${upper}); let ${second} = select(${first}s, ${b}, ${upper});`;
      }
      default:
        return define(`${a} ${SYMBOLS[step.op]} ${b}`);
    }
  }

  private guards({ turn, access }: Site): string[] {
    return access.guards.map(({ index, limit }) => `(${this.indexing.of(turn).print(index)}) < ${u32(limit)}`);
  }

  private position({ turn, access: { index, gather } }: Site): string {
    const { print } = this.indexing.of(turn);
    if (!gather) return print(index);
    const at = `min(${print(gather.index)}, ${u32(gather.table.length - 1)})`;
    const entry = `${this.bound('tables')}[${u32(this.tables.positions(gather.table))} + ${at} / 2u][${at} % 2u]`;
    return `${entry} * ${u32(gather.stride)} + ${print(index)}`;
  }

  private read(site: Site, zero: string, element: (position: string) => string): string {
    const holds = this.guards(site)
      .map((guard) => `(${guard})`)
      .join(' & ');
    if (!holds) return element(this.position(site));
    return `select(${zero}, ${element(`select(0u, ${this.position(site)}, ${holds})`)}, ${holds})`;
  }

  /** Neighbouring steps with one condition share a branch. */
  private conditionOf(step: Step): string {
    if (!('site' in step) || step.outputs.length > 0) return '';
    const { hasLine, hasIteration } = this.indexing.of(step.site.turn);
    const conditions = [...(step.op === 'store' ? hasLine : []), ...hasIteration, ...this.guards(step.site)];
    return conditions.map((each) => `(${each})`).join(' & ');
  }

  private word({ site, region, base }: Extract<Step, { op: 'get' | 'put' }>, position: string): string {
    const { lineInGroup } = this.indexing.of(site.turn);
    const word = `(${lineInGroup} * ${u32(region.lineStride)} + (${position}) * ${u32(region.positionStride)})`;
    return `exchange[${u32(base)} + ${region.swizzle > 0 ? `(${word} ^ ((${word} >> ${u32(region.swizzle)}) & ${u32(BANKS - 1)}))` : word}]`;
  }

  private coefficient(coefficient: Coefficient, turn: Turn): string {
    const { print } = this.indexing.of(turn);
    const entry = (start: number, at: string): string =>
      `bitcast<vec2f>(${this.bound('tables')}[${u32(start)} + ${at}])`;
    if (coefficient.op === 'table') {
      return entry(
        this.tables.whole(coefficient),
        `min(${print(coefficient.index)}, ${u32(coefficient.table.length - 1)})`,
      );
    }
    const { order, exponent } = coefficient;
    const all = [...this.dispatch.geometry.lineLoops, ...turn.loops];
    const loops = all.filter((loop) => exponent.some((index) => strideOf(index, loop) !== 0));
    if (iterationsOf(loops) <= LONGEST_TWIDDLE_TABLE)
      return entry(this.tables.inOrder(coefficient, loops), print(rowMajor(loops)));

    const fine = 2 ** Math.ceil(Math.log2(order) / 2);
    const power = `u32((i32((${print(exponent[0])}) * (${print(exponent[1])})) % ${order} + ${order}) % ${order})`;
    const coarse = entry(this.tables.powers(coefficient, fine, Math.ceil(order / fine)), `${power} / ${u32(fine)}`);
    return `times(${coarse}, ${entry(this.tables.powers(coefficient, 1, fine), `${power} % ${u32(fine)}`)})`;
  }
}
