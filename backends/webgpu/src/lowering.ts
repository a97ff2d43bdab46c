import type { Arithmetic, Butterfly, LogicalBuffer, PlanIR, Settings, Target } from '@omnifft/core/backend';
import type { Dialect, Format } from './arithmetic/dialect.js';
import { dialectOf } from './arithmetic/index.js';
import { FALLBACKS, type Feature } from './features.js';
import { type Limits, narrowedRadices } from './limits.js';
import type { Sizes } from './schedule/counts.js';
import type { Dispatch } from './schedule/instructions.js';
import { type Schedule, schedule } from './schedule/schedule.js';
import { type PrintContext, printShader, type Shader } from './shader/print.js';
import { SUBGROUP_SIDE, SubgroupProducts } from './shader/subgroup-product.js';
import { Tables } from './shader/tables.js';

/** Above this radix, a dense matrix product costs more than splitting the butterfly into two stages. */
const LARGEST_MATRIX_RADIX = 8;

/** A plan as WGSL, with no device yet. */
export interface Lowered extends Schedule {
  readonly dialect: Dialect;
  readonly shaders: readonly Shader[];
  readonly tables: Tables;
  readonly sizes: Sizes;
  /** What its kernels rely on the device to get right. */
  readonly features: readonly Feature[];
  /** Lines for `explain()`, on the features that it does without and on subgroup matrices. */
  readonly notes: readonly string[];
  formatOf(buffer: LogicalBuffer): Format;
  /** Prints a dispatch for other bindings, with the same tables. */
  reprint(dispatch: Dispatch, changes: BindingChanges): Shader;
}

export interface BindingChanges extends Pick<PrintContext, 'aliases'> {
  /** The buffers whose formats are not the plan's. */
  readonly formats: ReadonlyMap<LogicalBuffer, Format>;
}

/** How plans of one arithmetic and strategy become kernels on one device. */
export class Lowering {
  private readonly dialect: Dialect;
  /** What the schedule may use. */
  readonly limits: Limits;
  private readonly byMatrix: boolean;
  private readonly subgroupProducts?: SubgroupProducts;
  private readonly whyNoSubgroupProducts?: string;
  private readonly failures: ReadonlyMap<Feature, string>;

  /** `failures` are the features to do without, each with how it failed its probe. */
  constructor(
    device: Limits,
    arithmetic: Arithmetic,
    { strategy }: Pick<Settings, 'strategy'>,
    failures: ReadonlyMap<Feature, string> = new Map(),
  ) {
    this.dialect = dialectOf(arithmetic);
    this.failures = failures;
    this.byMatrix = strategy === 'matrix' || this.dialect.factors !== undefined;
    // Subgroup matrices are experimental, and their speed on hardware is unmeasured, so no default strategy uses them.
    const products = strategy === 'matrix' ? SubgroupProducts.on(device, this.dialect) : "the strategy is not 'matrix'";
    if (typeof products === 'string') this.whyNoSubgroupProducts = products;
    else if (!failures.has('subgroup matrices')) this.subgroupProducts = products;

    const limits = this.subgroupProducts?.remainderOf(device) ?? device;
    this.limits = {
      ...limits,
      // With no workgroup memory no tile fits, and the schedule runs a tile's stages one by one.
      sharedWords: failures.has('workgroup exchange') ? 0 : limits.sharedWords / this.dialect.scalarWords,
      subgroups: failures.has('shuffles') ? undefined : limits.subgroups,
    };
  }

  /** The target without the radices that are too costly in this arithmetic or strategy. */
  narrowed(target: Target): Target {
    const largest = Math.min(this.dialect.largestRadix ?? Infinity, this.byMatrix ? LARGEST_MATRIX_RADIX : Infinity);
    return { ...target, radices: narrowedRadices(target.radices, largest) };
  }

  lower(original: PlanIR): Lowered {
    const { dialect, subgroupProducts } = this;
    // A butterfly is a separate matrix product if the arithmetic demands it, or if subgroup matrices can take it. Any
    // other dense butterfly is unrolled in its codelet.
    const isProduct = ({ dense = false, point }: Butterfly): boolean =>
      dialect.factors !== undefined || (dense && subgroupProducts !== undefined && 2 * point.extent <= SUBGROUP_SIDE);
    const { plan, dispatches } = schedule(original, this.limits, { isProduct, narrowOutputs: dialect.wire.isNarrow });
    const formatOf = formatsOf(dialect, plan);
    const tables = new Tables(dialect);
    const allowsLongTwiddles = !this.failures.has('long twiddles');
    const { hasSubgroupIds, subgroups } = this.limits;
    // A size that the driver chooses for each kernel may differ from the one that was probed. The gain has been measured
    // only in f32.
    const sharesLoads = hasSubgroupIds && subgroups?.least === subgroups?.most && dialect.arithmetic.kind === 'f32';
    const uniformLanes = sharesLoads ? subgroups?.most : undefined;
    const context = { dialect, tables, formatOf, subgroupProducts, allowsLongTwiddles, hasSubgroupIds, uniformLanes };
    const shaders = dispatches.map((each) => printShader(each, context));
    const reprint: Lowered['reprint'] = (dispatch, { formats, aliases }) =>
      printShader(dispatch, { ...context, aliases, formatOf: (buffer) => formats.get(buffer) ?? formatOf(buffer) });
    const features = [...new Set(shaders.flatMap((shader) => shader.features))];
    const sizes = sizesOf(dialect, formatOf);
    return {
      plan,
      dispatches,
      dialect,
      shaders,
      tables,
      sizes,
      features,
      notes: this.notesOn(features),
      formatOf,
      reprint,
    };
  }

  private notesOn(features: readonly Feature[]): string[] {
    const notes = [...this.failures].map(
      ([feature, failure]) => `${feature}: not used, because ${failure}; ${FALLBACKS[feature]}`,
    );
    if (!this.byMatrix || this.failures.has('subgroup matrices')) return notes;
    const reason = this.whyNoSubgroupProducts ?? `the plan has no dense butterfly of radix up to ${SUBGROUP_SIDE / 2}`;
    const use = features.includes('subgroup matrices')
      ? this.subgroupProducts?.description
      : `not used, because ${reason}`;
    return [...notes, `subgroup matrices: ${use}`];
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
