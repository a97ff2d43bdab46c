import type { Access, Expr, Guard, Index, Leaf, LogicalBuffer, Table } from '@omnifft/core/backend';
import { ZERO } from '@omnifft/core/internal';
import { strideOf } from '@omnifft/core/ir';

/** Something that a leaf reads or writes, at a position that is affine in its loops. */
export interface Operand {
  /** The node that reads it, or the access that writes it. */
  readonly node: Expr | Access;
  readonly base: LogicalBuffer | Table;
  readonly index: Index;
  readonly guards: readonly Guard[];
  readonly isStore: boolean;
}

export type Root = Extract<Expr, { op: 'root' }>;

/** A leaf, taken apart into its arithmetic and the numbers that can wait until it runs. */
export interface Shape {
  readonly leaf: Leaf;
  /** The same for all leaves with the same arithmetic. */
  readonly key: string;
  readonly operands: readonly Operand[];
  readonly roots: readonly Root[];
}

const NO_GUARDS: readonly Guard[] = [];

/** Returns undefined for a leaf that gathers, or a butterfly with guards or a root that is not a plain twiddle. */
export function shapeOf(leaf: Leaf): Shape | undefined {
  const reader = new ShapeReader();
  let key =
    leaf.kind === 'map'
      ? ''
      : `${leaf.dense ? 'dense' : 'dft'}${leaf.direction * leaf.point.extent} ${reader.read(leaf.read)}`;
  for (let at = 0; at < leaf.writes.length; at++) {
    const { access, value } = leaf.writes[at];
    key += ` ${reader.read(value)}>${reader.access(access, access, true)}`;
  }
  const { operands, roots } = reader;
  if (reader.gathers) return undefined;
  if (leaf.kind === 'butterfly') {
    const isTwiddle = ({ exponent: [a, b] }: Root): boolean =>
      strideOf(a, leaf.point) === 0 && b.offset === 0 && b.terms.length === 1 && b.terms[0].loop === leaf.point;
    if (!roots.every(isTwiddle) || operands.some(({ guards }) => guards.length > 0)) return undefined;
  }
  return { leaf, key, operands, roots };
}

/** Factors of 0 and ±1 fold into the instructions. Any other constant is an operand. */
function isFolded([re, im]: readonly number[]): boolean {
  return im === 0 && (re === 0 || re === 1 || re === -1);
}

class ShapeReader {
  readonly operands: Operand[] = [];
  readonly roots: Root[] = [];
  gathers = false;
  private readonly seen: Expr[] = [];

  read(node: Expr): string {
    const before = this.seen.indexOf(node);
    if (before >= 0) return `#${before}`;
    this.seen.push(node);
    if ('left' in node) return `${node.op}(${this.read(node.left)},${this.read(node.right)})`;
    if ('operand' in node) return `${node.op}(${this.read(node.operand)})`;
    if (node.op === 'load') return this.access(node, node.access, false);
    if (node.op === 'table') return this.table(node, node.table, node.index);
    if (node.op === 'root') this.roots.push(node);
    if (node.op !== 'constant') return node.op;
    const { value } = node;
    if (isFolded(value)) return `${value[0]}`;
    const components = value[1] === 0 ? 1 : 2;
    const values = (): Float64Array => Float64Array.from(value.slice(0, components));
    return this.table(node, { name: 'constant', length: 1, components, values }, ZERO);
  }

  access(node: Operand['node'], { buffer, index, guards, gather }: Access, isStore: boolean): string {
    if (gather) this.gathers = true;
    return this.add({ node, base: buffer, index, guards, isStore });
  }

  private table(node: Expr, table: Table, index: Index): string {
    let [least, greatest] = [index.offset, index.offset];
    for (let at = 0; at < index.terms.length; at++) {
      const reach = index.terms[at].stride * (index.terms[at].loop.extent - 1);
      if (reach < 0) least += reach;
      else greatest += reach;
    }
    const guards = least < 0 || greatest >= table.length ? [{ index, limit: table.length }] : NO_GUARDS;
    return this.add({ node, base: table, index, guards, isStore: false });
  }

  private add(operand: Operand): string {
    this.operands.push(operand);
    return operand.base.components === 1 ? 'r' : 'c';
  }
}
