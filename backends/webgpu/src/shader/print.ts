import type { LogicalBuffer } from '@omnifft/core/backend';
import { roundUp } from '@omnifft/core/backend';
import type { Dialect, Format } from '../arithmetic/dialect.js';
import { u32 } from '../arithmetic/literals.js';
import type { Feature } from '../features.js';
import { BANKS } from '../limits.js';
import type { Dispatch, Instruction, MemoryReference } from '../schedule/instructions.js';
import { hasUniformCoefficient } from '../schedule/uniformity.js';
import { isLongTwiddle, printLongTwiddle, printTabulated, tableFunctions } from './coefficients.js';
import { Indexing } from './indexing.js';
import {
  BY_LOCAL_INDEX,
  BY_SUBGROUP_COUNTER,
  BY_SUBGROUP_ID,
  forSubgroupMatrices,
  type ThreadNumbering,
} from './numbering.js';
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
export interface PrintContext {
  readonly dialect: Dialect;
  readonly tables: Tables;
  readonly subgroupProducts?: SubgroupProducts;
  /** Without long twiddles, every root has a full table. */
  readonly allowsLongTwiddles: boolean;
  readonly hasSubgroupIds?: boolean;
  /** The size of every subgroup, if a coefficient that its lanes have in common is to be loaded once for them all. */
  readonly uniformLanes?: number;
  /** Buffers that are reached through the binding of another, whose format has the same type. */
  readonly aliases?: ReadonlyMap<LogicalBuffer, LogicalBuffer>;
  formatOf(buffer: LogicalBuffer): Format;
}

/**
 * Mesa's GLSL compiler wrongly moves a load that has one use across a barrier, but does not move it across a branch. So
 * each barrier is followed by a branch that is never taken: `id.z` is always zero.
 */
const BARRIER = 'workgroupBarrier(); if (id.z != 0u) { return; }';

/**
 * Workgroup memory is zeroed as a kernel starts, and on some drivers that races with the kernel's own first writes.
 * SwiftShader zeroes it as each subgroup starts, and an AMD driver does not wait for the zeros:
 * https://github.com/gfx-rs/wgpu/issues/4591.
 */
const OPENING_BARRIER = 'workgroupBarrier();';

/** Prints one dispatch as a WGSL compute shader. */
export function printShader(dispatch: Dispatch, context: PrintContext): Shader {
  return new Printer(dispatch, context).print();
}

/** A statement, and the condition under which a thread performs it, or '' if every thread does. */
interface Conditional {
  readonly condition: string;
  readonly statement: string;
}

class Printer {
  private readonly dispatch: Dispatch;
  private readonly context: PrintContext;
  private readonly body: string[] = [];
  private readonly bindings: Binding[] = [];
  private readonly buffers = new Set<LogicalBuffer>();
  private readonly features = new Set<Feature>();
  private usesRealOperations = false;
  private readonly indexing: Indexing;
  /** Present only if this kernel has a product that subgroup matrices can take. */
  private readonly subgroupProducts?: SubgroupProducts;
  private readonly threads: number;
  private readonly numbering: ThreadNumbering;

  constructor(dispatch: Dispatch, context: PrintContext) {
    const { geometry, instructions } = dispatch;
    this.dispatch = dispatch;
    this.context = context;
    if (sidesOf(instructions).some((side) => side <= SUBGROUP_SIDE)) this.subgroupProducts = context.subgroupProducts;
    this.threads = roundUp(geometry.threads, this.subgroupProducts?.threadStep ?? 1);
    const { uniformLanes } = context;
    const sharesLoads = !this.subgroupProducts && uniformLanes && hasUniformCoefficient(dispatch, uniformLanes);
    this.indexing = new Indexing(geometry, (line) => this.body.push(line), sharesLoads ? uniformLanes : undefined);
    if (this.subgroupProducts)
      this.numbering = forSubgroupMatrices(this.subgroupProducts, geometry.threads, this.threads);
    else if (sharesLoads || instructions.some(({ op }) => op === 'swap')) {
      this.numbering = context.hasSubgroupIds ? BY_SUBGROUP_ID : BY_SUBGROUP_COUNTER;
      // The probe of shuffles is also the one that proves this numbering.
      this.features.add('shuffles');
    } else this.numbering = BY_LOCAL_INDEX;
  }

  print(): Shader {
    const { dialect, tables, formatOf } = this.context;
    const { instructions, sharedWords } = this.dispatch;
    this.printInstructions();
    const scalings = [...this.buffers].flatMap((buffer) => formatOf(buffer).scaling ?? []);
    if (scalings.length > 0) this.bound('scales');
    const hasWorkgroupMemory = sharedWords > 0 || this.numbering.usesWorkgroupMemory;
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
      ...(this.usesRealOperations ? [dialect.realOperations] : []),
      ...(this.bindings.includes('tables') ? tableFunctions(dialect) : []),
      ...sidesOf(instructions).map(
        (side) => this.productsFor(side)?.print(side, this.threads, tables) ?? productInThread(dialect, side),
      ),
      `@compute @workgroup_size(${this.threads})`,
      `fn main(@builtin(workgroup_id) id: vec3u, @builtin(num_workgroups) grid: vec3u, ${this.numbering.inputs}) {`,
      ...statements.flatMap((line) => (line ? `  ${line}` : [])),
      '}',
    ].join('\n');
    return { code, bindings: this.bindings, features: [...this.features] };
  }

  private printInstructions(): void {
    const { instructions } = this.dispatch;
    // All the counters are declared first, so that no branch encloses a declaration that later code needs.
    for (const instruction of instructions)
      if ('reference' in instruction || 'block' in instruction)
        this.indexing.of('reference' in instruction ? instruction.reference.block : instruction.block);
    const { channels } = this.dispatch.geometry;
    if (channels) this.printByChannels(channels.count);
    else this.printInBranches(this.withStoresPaired(instructions).map((each) => this.conditional(each)));
  }

  /** Prints the instructions in a loop over the channels, which gathers the texels that are stored after it. */
  private printByChannels(count: number): void {
    const { instructions, sharedWords } = this.dispatch;
    const { formatOf } = this.context;
    const texelStores: Conditional[] = [];
    const inLoop = instructions.map((each): Conditional => {
      if (each.op !== 'store' || !formatOf(each.reference.access.buffer).storesTexels) return this.conditional(each);
      const [{ buffer }, texel] = [each.reference.access, `texel${texelStores.length}`];
      this.body.push(`var ${texel} = vec4f(0f, 0f, 0f, 1f);`);
      const statement = formatOf(buffer).store(this.bound(buffer), this.position(each.reference), texel);
      texelStores.push({ condition: this.conditionOf(each), statement });
      const gather = `select(${texel}, vec4f(v${each.inputs[0]}), vec4u(channel) == vec4u(0u, 1u, 2u, 3u))`;
      return { condition: '', statement: `${texel} = ${gather};` };
    });
    this.body.push(`for (var channel = 0u; channel < ${u32(count)}; channel += 1u) {`);
    this.printInBranches(inLoop);
    // The next channel reuses the workgroup memory.
    this.body.push(...(sharedWords > 0 ? [BARRIER] : []), '}', 'let channel = 0u;');
    this.printInBranches(texelStores);
  }

  private conditional(instruction: Instruction): Conditional {
    return { condition: this.conditionOf(instruction), statement: this.statement(instruction) };
  }

  private printInBranches(statements: readonly Conditional[]): void {
    let open = '';
    for (const { condition, statement } of statements) {
      if (condition !== open) this.body.push(...(open ? ['}'] : []), ...(condition ? [`if (${condition}) {`] : []));
      this.body.push(`${condition ? '  ' : ''}${statement}`);
      open = condition;
    }
    if (open) this.body.push('}');
  }

  /**
   * Merges two stores to an even position and the next into one instruction, where the buffer's format can store such a
   * pair at once.
   */
  private withStoresPaired(instructions: readonly Instruction[]): Instruction[] {
    const pairsWith = (instruction: Instruction | undefined, next: Instruction | undefined): boolean => {
      if (instruction?.op !== 'store' || next?.op !== 'store' || instruction.reference.block !== next.reference.block)
        return false;
      const [{ buffer, index }, above] = [instruction.reference.access, next.reference.access];
      if (above.buffer !== buffer || !this.context.formatOf(buffer).storeTwo) return false;
      const { print } = this.indexing.of(instruction.reference.block);
      return (
        [index.offset, ...index.terms.map(({ stride }) => stride)].every((part) => part % 2 === 0) &&
        print({ ...index, offset: index.offset + 1 }) === print(above.index) &&
        this.conditionOf(instruction) === this.conditionOf(next)
      );
    };
    return instructions.flatMap((instruction, at) => {
      if (pairsWith(instructions[at - 1], instruction)) return [];
      return pairsWith(instruction, instructions[at + 1])
        ? { ...instruction, inputs: [...instruction.inputs, ...instructions[at + 1].inputs] }
        : instruction;
    });
  }

  private bound(wanted: Binding): string {
    if (typeof wanted !== 'string') this.buffers.add(wanted);
    const binding = typeof wanted === 'string' ? wanted : (this.context.aliases?.get(wanted) ?? wanted);
    if (!this.bindings.includes(binding)) this.bindings.push(binding);
    return typeof binding === 'string' ? binding : `b${this.bindings.indexOf(binding)}`;
  }

  private declaration(binding: Binding, at: number): string {
    const place = `@group(0) @binding(${at})`;
    if (binding === 'tables') return `${place} var<storage, read> tables: array<vec2u>;`;
    if (binding === 'scales')
      return `struct Scales { peak: atomic<u32>, ports: array<f32> }\n${place} var<storage, read_write> scales: Scales;`;
    const { type, declare } = this.context.formatOf(binding);
    if (declare) return `${place} ${declare(`b${at}`)}`;
    // Data is bound as writable even where it is only read. WebGPU refuses a buffer that is bound in both ways, and one
    // GPUBuffer may hold both input and output.
    return `${place} var<storage, read_write> b${at}: array<${type}>;`;
  }

  private productsFor(side: number): SubgroupProducts | undefined {
    return side <= SUBGROUP_SIDE ? this.subgroupProducts : undefined;
  }

  private statement(instruction: Instruction): string {
    const { dialect, tables, formatOf } = this.context;
    const inputs = instruction.inputs.map((value) => `v${value}`);
    const outputs = instruction.outputs.map((value) => `v${value}`);
    const [[a, b], [first, second]] = [inputs, outputs];
    const defineAll = (value: string, partAt: (at: number) => string): string =>
      [`let ${first}e = ${value};`, ...outputs.map((name, at) => `let ${name} = ${first}e${partAt(at)};`)].join(' ');
    const define = (value: string): string =>
      second ? defineAll(value, (at) => `.${dialect.parts[at]}`) : `let ${first} = ${value};`;
    switch (instruction.op) {
      case 'barrier':
        return BARRIER;
      case 'constant':
        return define(dialect.constant(instruction.value));
      case 'copy':
        return define(a);
      case 'neg':
        return define(dialect.neg(a));
      case 'max':
      case 'sqrt':
      case 'log':
        this.usesRealOperations = true;
        return define(`${instruction.op}Of(${inputs.join(', ')})`);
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
        const loops = [...this.dispatch.geometry.lineLoops, ...instruction.block.loops];
        const counters = this.indexing.of(instruction.block);
        if (!this.context.allowsLongTwiddles || !isLongTwiddle(instruction.coefficient, loops))
          return define(printTabulated(instruction.coefficient, loops, counters, tables));
        this.features.add('long twiddles');
        return define(printLongTwiddle(instruction.coefficient, counters, tables));
      }
      case 'load': {
        const { buffer } = instruction.reference.access;
        const type = second ? dialect.pair : dialect.scalar;
        return define(this.read(instruction.reference, type, (at) => formatOf(buffer).load(this.bound(buffer), at)));
      }
      case 'get':
        return define(this.read(instruction.reference, dialect.scalar, (at) => this.word(instruction, at)));
      case 'store': {
        const { buffer } = instruction.reference.access;
        const { store, storeTwo = store } = formatOf(buffer);
        const [array, position] = [this.bound(buffer), this.position(instruction.reference)];
        return b ? storeTwo(array, position, `${dialect.pair}(${a}, ${b})`) : store(array, position, a);
      }
      case 'put':
        return `${this.word(instruction, this.position(instruction.reference))} = ${a};`;
      case 'swap': {
        const upper = `(lane & ${u32(2 ** instruction.bit)}) != 0u`;
        const received = `let ${first}s = subgroupShuffleXor(select(${b}, ${a}, ${upper}), ${u32(2 ** instruction.bit)});`;
        return `${received} let ${first} = select(${a}, ${first}s, ${upper}); let ${second} = select(${first}s, ${b}, ${upper});`;
      }
      default:
        return define(dialect[instruction.op](a, b));
    }
  }

  private guards({ block, access }: MemoryReference): string[] {
    return access.guards.map(({ index, limit }) => `(${this.indexing.of(block).print(index)}) < ${u32(limit)}`);
  }

  private position({ block, access: { index, gather } }: MemoryReference): string {
    const { print } = this.indexing.of(block);
    if (!gather) return print(index);
    const at = `min(${print(gather.index)}, ${u32(gather.table.length - 1)})`;
    this.bound('tables');
    const start = u32(this.context.tables.positions(gather.table));
    return `tableWord(${start}, ${at}) * ${u32(gather.stride)} + ${print(index)}`;
  }

  /** A load that gives zero where a guard fails. It reads position 0 there, so that it needs no branch. */
  private read(reference: MemoryReference, type: string, element: (position: string) => string): string {
    const holds = this.guards(reference)
      .map((guard) => `(${guard})`)
      .join(' & ');
    if (!holds) return element(this.position(reference));
    return `select(${type}(), ${element(`select(0u, ${this.position(reference)}, ${holds})`)}, ${holds})`;
  }

  /**
   * The condition under which a thread performs a store or a put, or '' if every thread does. Neighbouring instructions
   * with the same condition share a branch.
   */
  private conditionOf(instruction: Instruction): string {
    if (!('reference' in instruction) || instruction.outputs.length > 0) return '';
    const { hasLine, hasIteration } = this.indexing.of(instruction.reference.block);
    const conditions = [
      ...this.numbering.isNeeded,
      ...(instruction.op === 'store' ? hasLine : []),
      ...hasIteration,
      ...this.guards(instruction.reference),
    ];
    return conditions.map((each) => `(${each})`).join(' & ');
  }

  private word({ reference, layout, base }: Extract<Instruction, { op: 'get' | 'put' }>, position: string): string {
    this.features.add('workgroup exchange');
    const { lineInGroup } = this.indexing.of(reference.block);
    const word = `(${lineInGroup} * ${u32(layout.lineStride)} + (${position}) * ${u32(layout.positionStride)})`;
    return `exchange[${u32(base)} + ${layout.swizzle > 0 ? `(${word} ^ ((${word} >> ${u32(layout.swizzle)}) & ${u32(BANKS - 1)}))` : word}]`;
  }
}

/** The sizes of a kernel's matrix products, once each. */
function sidesOf(instructions: readonly Instruction[]): number[] {
  return [...new Set(instructions.flatMap(({ op, inputs }) => (op === 'product' ? inputs.length : [])))];
}
