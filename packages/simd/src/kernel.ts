import type { Access, Coefficient, LogicalBuffer, Loop, Scalar } from '@omnifft/core/backend';
import { type Arithmetic, argumentsOf, hostArrayType, ringOf, scalarBytes } from '@omnifft/core/backend';
import { coefficientName } from '@omnifft/core/internal';
import type { Writer } from '@omnifft/core/ir';
import { identityOf, scaled, strideOf, writerOf } from '@omnifft/core/ir';
import { floatArithmetic, modularArithmetic, type VectorArithmetic } from './arithmetic.js';
import { Body } from './body.js';
import { Cursors } from './cursors.js';
import type { Group } from './groups.js';
import { type Lanes, type Layout, type Placement, place } from './layout.js';
import { lowerBody } from './lower-body.js';
import type { Locator } from './moves.js';
import type { ConstantBlock, Instruction, Kernel, Machine } from './program.js';
import { type Column, type Located, tabulate } from './streams.js';
import type { VectorStage } from './vectorise.js';

export interface KernelContext {
  readonly arithmetic: Arithmetic;
  readonly machine: Machine;
  readonly layouts: ReadonlyMap<LogicalBuffer, Layout>;
  /** The blocks of constants for the whole plan, keyed by their contents. Each kernel adds those that it needs. */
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

  const body = new Body();
  const groups = moves.map(({ group, placement, offsets }) => {
    const gather = offsets && gathers.get(offsets);
    return {
      group,
      placement,
      locate: locatorOf(group.access, placement.pitch, bytes, { lanes, cursors, body }, gather),
    };
  });

  const { arithmetic, machine } = context;
  const { prepare, lower } =
    arithmetic.kind === 'modular' ? modularArithmetic(arithmetic.modulus, body) : floatArithmetic(machine, bytes, body);
  const columns = coefficientColumns(codelet.scalars, arithmetic, prepare);
  const coefficients = tabulated([...columns.values()], hostArrayType(arithmetic));
  const whole = { size: lanes.count, position: 0 };
  const ordered = lowerBody(
    codelet,
    groups,
    { lanes, body },
    {
      lower,
      tabulated({ coefficient }, part) {
        const { places, perLane } = coefficients.get(columns.get(coefficient) as Column) as Located;
        return perLane ? body.transfer('load', places[part], whole) : body.transfer('splat', places[part]);
      },
    },
  );
  return { kernel: { lanes: lanes.count, cursors: cursors.count, loops: cursors.loops(), body: ordered }, cursors };
}

function coefficientColumns(
  scalars: readonly Scalar[],
  arithmetic: Arithmetic,
  prepare: VectorArithmetic['prepare'],
): Map<Coefficient, Column> {
  const ring = ringOf(arithmetic);
  const columns = new Map<Coefficient, Column>();
  scalars.forEach((scalar) => {
    if (scalar.op !== 'coefficient' || columns.has(scalar.coefficient)) return;
    const { coefficient } = scalar;
    const { components } = coefficient.op === 'table' ? coefficient.table : ring;
    columns.set(coefficient, {
      name: coefficientName(coefficient),
      factors: argumentsOf(coefficient),
      parts: prepare ? 2 : components,
      writer() {
        const write = writerOf(coefficient, ring);
        if (!prepare) return write;
        return (argument, target, at, step) => {
          write(argument, target, at, step);
          [target[at], target[at + step]] = prepare(target[at]);
        };
      },
    });
  });
  return columns;
}

/** Describes how to tabulate a group's gather as byte offsets. Returns undefined if the group has no gather. */
function gatherColumn({ access: { gather } }: Group, elementBytes: number): Column | undefined {
  if (!gather) return undefined;
  const writer = (): Writer => {
    const positions = gather.table.values();
    return (entry, target, at) => {
      target[at] = (positions[entry] ?? 0) * gather.stride * elementBytes;
    };
  };
  const name = `${identityOf(gather.table)}*${gather.stride * elementBytes}`;
  return { name, factors: [gather.index], parts: 1, writer };
}

function locatorOf(
  access: Access,
  pitch: number,
  bytes: number,
  { lanes, cursors, body }: { readonly lanes: Lanes; readonly cursors: Cursors; readonly body: Body },
  gather?: Located,
): Locator {
  const start = cursors.locate(scaled({ offset: 0, terms: access.index.terms }, pitch * bytes), access.buffer);
  const guards = access.guards.map(({ index, limit }) => ({
    ...cursors.locate(index),
    limit,
    laneStride: strideOf(index, lanes.loop),
  }));
  const indirects: Instruction[] = [];
  const indirectOf = ({ places: [first], perLane }: Located, lane: number): Instruction => {
    const entry = perLane ? lane : 0;
    indirects[entry] ??= body.transfer('offset', { ...first, offset: first.offset + 4 * entry });
    return indirects[entry];
  };
  return (scalarOffset, lane) => ({
    cursor: start.cursor,
    offset: start.offset + scalarOffset * bytes,
    when: guards.map(({ cursor, offset, limit, laneStride }) => ({
      cursor,
      offset: offset + lane * laneStride,
      limit,
    })),
    indirect: gather && indirectOf(gather, lane),
  });
}
