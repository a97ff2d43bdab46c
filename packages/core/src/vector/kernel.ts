import type { Scalar } from '../codelet/graph.js';
import { type Loop, scaled, strideOf, sum } from '../ir/affine.js';
import { argumentsOf, evaluator } from '../ir/expressions.js';
import { coefficientName, identityOf } from '../ir/keys.js';
import type { Coefficient, LogicalBuffer } from '../ir/nodes.js';
import { type Arithmetic, hostArrayType, ringOf, scalarBytes } from '../math/ring.js';
import { floatArithmetic, modularArithmetic, type Values, type VectorArithmetic } from './arithmetic.js';
import { Cursors } from './cursors.js';
import type { Group } from './groups.js';
import { type Layout, type Placement, place } from './layout.js';
import { type Locator, loadRun, storeRun } from './moves.js';
import { orderBody } from './order.js';
import type { ConstantBlock, Instruction, Kernel, Machine } from './program.js';
import { type Column, type Located, tabulate } from './streams.js';
import type { VectorStage } from './vectorise.js';

export interface KernelContext {
  readonly arithmetic: Arithmetic;
  readonly machine: Machine;
  readonly layouts: ReadonlyMap<LogicalBuffer, Layout>;
  /** Receives the blocks that kernels need. */
  readonly constants: Map<string, ConstantBlock>;
}

/** Turns a stage's scalar codelet into vector instructions. `repeats` are the loops of the tiles around it. */
export function buildKernel(
  stage: VectorStage,
  repeats: readonly Loop[],
  context: KernelContext,
): { kernel: Kernel; cursors: Cursors } {
  const { codelet, lanes } = stage;
  const bytes = scalarBytes(context.arithmetic);
  const cursors = new Cursors(stage);
  const tabulated = (columns: readonly Column[], type: Parameters<typeof tabulate>[1]): Map<Column, Located> =>
    tabulate(columns, type, { loops: [...repeats, ...stage.loops], lanes, cursors }, context.constants);

  const moves = stage.groups.map((group) => {
    const placement = place(group, context.layouts.get(group.access.buffer) as Layout, lanes) as Placement;
    return { group, placement, offsets: gatherColumn(group, placement.pitch * bytes) };
  });
  const gathers = tabulated(
    moves.flatMap(({ offsets }) => offsets ?? []),
    Int32Array,
  );

  const values = new Map<Scalar, Instruction>();
  const locators = moves.map(({ group, placement, offsets }) =>
    locatorOf(stage, group, placement.pitch, bytes, cursors, offsets && gathers.get(offsets)),
  );
  for (const [at, { group, placement }] of moves.entries()) {
    for (const run of group.isStore ? [] : placement.runs) {
      const vectors = loadRun(run, placement, lanes, locators[at]);
      for (const [position, scalar] of run.scalars.entries()) values.set(scalar, vectors[position]);
    }
  }
  const loads = [...values.values()];

  const { arithmetic, machine } = context;
  const { prepare, lower } =
    arithmetic.kind === 'modular' ? modularArithmetic(arithmetic.modulus) : floatArithmetic(machine);
  const columns = coefficientColumns(codelet.scalars, arithmetic, prepare);
  const coefficients = tabulated([...columns.values()], hostArrayType(arithmetic));
  const known: Values = {
    of: (scalar) => values.get(scalar) as Instruction,
    tabulated({ coefficient }, part) {
      const { places, perLane } = coefficients.get(columns.get(coefficient) as Column) as Located;
      const at = places[part];
      return perLane
        ? { op: 'load', inputs: [], at, part: { size: lanes.count, position: 0 } }
        : { op: 'splat', inputs: [], at };
    },
  };
  for (const scalar of codelet.scalars) if (scalar.op !== 'load') values.set(scalar, lower(scalar, known));
  const goals = codelet.scalars.filter((scalar) => 'inputs' in scalar).map(known.of);

  const stores = moves.flatMap(({ group, placement }, at) =>
    (group.isStore ? placement.runs : []).flatMap((run) =>
      storeRun(run.scalars.map(known.of), run, placement, lanes, locators[at]),
    ),
  );
  const body = orderBody(goals, stores, loads);
  return { kernel: { lanes: lanes.count, cursors: cursors.count, loops: cursors.loops(), body }, cursors };
}

function coefficientColumns(
  scalars: readonly Scalar[],
  arithmetic: Arithmetic,
  prepare: VectorArithmetic['prepare'],
): Map<Coefficient, Column> {
  const ring = ringOf(arithmetic);
  const columns = new Map<Coefficient, Column>();
  for (const scalar of scalars) {
    if (scalar.op !== 'coefficient') continue;
    const { coefficient } = scalar;
    const { components } = coefficient.op === 'table' ? coefficient.table : ring;
    columns.set(coefficient, {
      name: coefficientName(coefficient),
      factors: argumentsOf(coefficient),
      parts: prepare ? 2 : components,
      evaluator() {
        const evaluate = evaluator(coefficient, ring);
        return prepare ? (argument) => prepare(evaluate(argument)) : evaluate;
      },
    });
  }
  return columns;
}

/** A gather's table as byte offsets. */
function gatherColumn({ access: { gather } }: Group, elementBytes: number): Column | undefined {
  if (!gather) return undefined;
  const evaluator = (): ((at: number) => number[]) => {
    const positions = gather.table.values();
    return (at) => [(positions[at] ?? 0) * gather.stride * elementBytes];
  };
  const name = `${identityOf(gather.table)}*${gather.stride * elementBytes}`;
  return { name, factors: [gather.index], parts: 1, evaluator };
}

function locatorOf(
  { lanes }: VectorStage,
  { access }: Group,
  pitch: number,
  bytes: number,
  cursors: Cursors,
  gather?: Located,
): Locator {
  const moving = scaled({ offset: 0, terms: access.index.terms }, pitch * bytes);
  const indirects: Instruction[] = [];
  return (scalarOffset, lane) => {
    const when = access.guards.map(({ index, limit }) => ({
      ...cursors.locate(sum(index, lane * strideOf(index, lanes.loop))),
      limit,
    }));
    const place = { ...cursors.locate(sum(moving, scalarOffset * bytes), access.buffer), when };
    if (!gather) return place;
    const entry = gather.perLane ? lane : 0;
    const [first] = gather.places;
    indirects[entry] ??= { op: 'offset', inputs: [], at: { ...first, offset: first.offset + 4 * entry } };
    return { ...place, indirect: indirects[entry] };
  };
}
