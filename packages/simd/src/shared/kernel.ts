import type { Access, Arithmetic, Expr, Leaf, LogicalBuffer } from '@omnifft/core/backend';
import { lowerLeaf, scalarBytes } from '@omnifft/core/backend';
import { ZERO } from '@omnifft/core/internal';
import { along, sum } from '@omnifft/core/ir';
import { floatArithmetic } from '../arithmetic.js';
import { Body } from '../body.js';
import { groupsOf } from '../groups.js';
import type { Lanes, Placement } from '../layout.js';
import { lowerBody } from '../lower-body.js';
import type { Locator } from '../moves.js';
import type { Instruction, Machine } from '../program.js';
import { type SharedKernel, startOf } from './program.js';
import type { Root, Shape } from './shape.js';

/**
 * How the lanes of an operand lie in memory, which decides the instructions that move it. They are all at one place
 * ('splat'), side by side ('vector'), or each at its own displacement: as single scalars ('lanes'), or as a real part
 * followed by its imaginary part ('pairs'). A root's lanes are a 'splat' or a 'vector'.
 */
export type Spread = 'splat' | 'vector' | 'lanes' | 'pairs';

/** An operand has a cursor for each component, unless they are side by side. */
export function cursorsFor(spread: Spread, components: number): number {
  return spread === 'pairs' ? 1 : components;
}

/** An operand has a displacement for each of these lanes at each point of a butterfly, but for the very first. */
export function displacedLanes(spread: Spread, lanes: number): number {
  return spread === 'lanes' || spread === 'pairs' ? lanes : 1;
}

/** Members of a group are numbered as 4·point + component, so that no two points seem adjacent. */
const POINT_PITCH = 4;

/**
 * Generates the kernel for a shape, from the same codelets and moves as a specialised kernel. `spreads` has an entry for
 * each operand and then each root, and the cursors and displacements follow that order.
 */
export function buildSharedKernel(
  shape: Shape,
  spreads: readonly Spread[],
  machine: Machine,
  arithmetic: Arithmetic,
): SharedKernel {
  const { operands } = shape;
  const bytes = scalarBytes(arithmetic);
  const count = machine.lanes;
  const lanes: Lanes = { loop: { name: 'lane', extent: count }, count, segment: count };
  const points = shape.leaf.kind === 'butterfly' ? shape.leaf.point.extent : 1;
  const buffers = operands.map(({ base: { components } }, at) => ({ name: `${at}`, length: points, components }));
  const codelet = lowerLeaf(generalised(shape, buffers), arithmetic);

  let cursors = 1;
  const firstCursors = spreads.map((spread, at) => {
    const first = cursors;
    cursors += at < operands.length ? cursorsFor(spread, buffers[at].components) : 1;
    return first;
  });
  const body = new Body();
  let field = startOf(cursors);
  const locators = operands.map((_, at): Locator => {
    const width = displacedLanes(spreads[at], count);
    const before = field - 1;
    field += points * width - 1;
    const displacements: Instruction[] = [];
    return (offset, lane) => {
      const [number, component] = [Math.floor(offset / POINT_PITCH) * width + lane, offset % POINT_PITCH];
      if (number > 0)
        displacements[number] ??= body.transfer('offset', { cursor: 0, offset: 4 * (before + number), when: [] });
      const isPaired = spreads[at] === 'pairs';
      const cursor = firstCursors[at] + (isPaired ? 0 : component);
      return { cursor, offset: isPaired ? component * bytes : 0, when: [], indirect: displacements[number] };
    };
  });

  const groups = groupsOf(codelet).map((group) => {
    const at = buffers.indexOf(group.access.buffer);
    return { group, placement: placementOf(spreads[at]), locate: locators[at] };
  });
  const ordered = lowerBody(
    codelet,
    groups,
    { lanes, body },
    {
      lower: floatArithmetic(machine, bytes, body).lower,
      // A root's table has both parts of its value for each point from 1, one after another.
      tabulated({ coefficient }, part) {
        const { order, exponent } = coefficient as Root;
        const at = operands.length + order - 1;
        const width = spreads[at] === 'vector' ? count : 1;
        const place = {
          cursor: firstCursors[at],
          offset: (2 * (exponent[1].offset - 1) + part) * width * bytes,
          when: [],
        };
        return width > 1 ? body.transfer('load', place, { size: count, position: 0 }) : body.transfer('splat', place);
      },
    },
  );
  return { lanes: count, cursors, body: ordered };
}

/**
 * The leaf with nothing left of its sizes. Each operand is a buffer of its own that is indexed by the point, and the
 * order of each root is its number, from 1.
 */
function generalised({ leaf, operands, roots }: Shape, buffers: readonly LogicalBuffer[]): Leaf {
  const index = leaf.kind === 'butterfly' ? along(leaf.point) : ZERO;
  const accessOf = (node: Expr | Access): Access | undefined => {
    const buffer = buffers[operands.findIndex((operand) => operand.node === node)];
    return buffer && { buffer, index, guards: [] };
  };
  const unknown = along({ name: 'any', extent: 2 });
  const visit = (node: Expr): Expr => {
    if ('left' in node) return { ...node, left: visit(node.left), right: visit(node.right) };
    if ('operand' in node) return { ...node, operand: visit(node.operand) };
    if (node.op === 'root') {
      return { op: 'root', order: roots.indexOf(node) + 1, exponent: [unknown, leaf.kind === 'map' ? sum(1) : index] };
    }
    const access = accessOf(node);
    return access ? { op: 'load', access } : node;
  };
  const writes = leaf.writes.map(({ access, value }) => ({ access: accessOf(access) as Access, value: visit(value) }));
  return leaf.kind === 'map' ? { ...leaf, writes } : { ...leaf, read: visit(leaf.read), writes };
}

function placementOf(spread: Spread): Placement {
  return {
    pitch: 1,
    laneStride: Number(spread === 'vector'),
    divergent: spread === 'lanes' || spread === 'pairs',
    longest: spread === 'pairs' ? 2 : 1,
    offsetOf: ({ offset, component }) => POINT_PITCH * offset + component,
  };
}
