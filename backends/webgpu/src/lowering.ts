import type { Arithmetic, Butterfly, LogicalBuffer, PlanIR, Settings, Target } from '@omnifft/core/backend';
import { isPrime } from '@omnifft/core/internal';
import type { Dialect, Format } from './arithmetic/dialect.js';
import { dialectOf } from './arithmetic/index.js';
import type { Limits } from './limits.js';
import type { Sizes } from './schedule/counts.js';
import { type Schedule, schedule } from './schedule/schedule.js';
import { printShader, type Shader } from './shader/print.js';
import { SUBGROUP_SIDE, SubgroupProducts } from './shader/subgroup-product.js';
import { Tables } from './shader/tables.js';

/** Beyond this a dense product costs more than another stage. */
const LARGEST_MATRIX_RADIX = 8;

/** A plan as WGSL, with no device yet. */
export interface Lowered extends Schedule {
  readonly shaders: readonly Shader[];
  readonly tables: Tables;
  readonly sizes: Sizes;
}

/** How plans of one arithmetic and strategy become kernels on one device. */
export class Lowering {
  readonly dialect: Dialect;
  /** What the schedule may use. */
  readonly limits: Limits;
  private readonly byMatrix: boolean;
  private readonly subgroupProducts?: SubgroupProducts;

  constructor(limits: Limits, arithmetic: Arithmetic, { strategy }: Pick<Settings, 'strategy'>) {
    this.dialect = dialectOf(arithmetic);
    this.byMatrix = strategy === 'matrix' || this.dialect.factors !== undefined;
    // Only on request: that shader has been validated, but no driver has run it.
    if (strategy === 'matrix') this.subgroupProducts = SubgroupProducts.on(limits, this.dialect);
    const sharedWords = limits.sharedWords / this.dialect.scalarWords;
    this.limits = this.subgroupProducts?.remainderOf(limits) ?? { ...limits, sharedWords };
  }

  /** Without the radices that would be too costly. A prime stays, since the alternative is a convolution. */
  narrowed(target: Target): Target {
    const largest = Math.min(this.dialect.largestRadix ?? Infinity, this.byMatrix ? LARGEST_MATRIX_RADIX : Infinity);
    return { ...target, radices: target.radices.filter((radix) => radix <= largest || isPrime(radix)) };
  }

  lower(original: PlanIR): Lowered {
    const { dialect, subgroupProducts } = this;
    // Any other dense butterfly is unrolled in its codelet.
    const isProduct = ({ dense = false, point }: Butterfly): boolean =>
      dialect.factors !== undefined || (dense && subgroupProducts !== undefined && 2 * point.extent <= SUBGROUP_SIDE);
    const { plan, dispatches } = schedule(original, this.limits, { isProduct, narrowOutputs: dialect.wire.isNarrow });
    const formatOf = formatsOf(dialect, plan);
    const tables = new Tables(dialect);
    const shaders = dispatches.map((each) => printShader(each, { dialect, tables, formatOf, subgroupProducts }));
    return { plan, dispatches, shaders, tables, sizes: sizesOf(dialect, formatOf) };
  }
}

function formatsOf(dialect: Dialect, { inputs, outputs }: PlanIR): (buffer: LogicalBuffer) => Format {
  const ports = [...inputs, ...outputs].map(({ buffer }) => buffer);
  return (buffer) => {
    const number = ports.indexOf(buffer);
    return dialect.formatOf(buffer, number < 0 ? undefined : { number, isOutput: number >= inputs.length });
  };
}

function sizesOf({ scalarWords }: Dialect, formatOf: (buffer: LogicalBuffer) => Format): Sizes {
  return { elementOf: (buffer) => formatOf(buffer).elementBytes, scalar: 4 * scalarWords };
}
