import { along, type Index, reflected, strideOf, substitute } from '../../ir/affine.js';
import { add, conj, constant, re, undecidedGuards, within } from '../../ir/expressions.js';
import type { Expr, Guard, IndexTable, Write } from '../../ir/nodes.js';
import { indexesOfNode, nodesOf, rewriter } from '../../ir/traverse.js';
import type { Builder } from '../recipes/builder.js';
import type { Lines, Source } from '../recipes/rule.js';

/**
 * An expression that equals `value` where the guards hold, and zero elsewhere. The guards are put on its loads, so the
 * value must be linear in its loads, as every source is.
 */
export function guarded(value: Expr, ...guards: Guard[]): Expr {
  const undecided = undecidedGuards(guards);
  if (!undecided) return constant(0);
  return rewriter({ access: (access) => ({ ...access, guards: [...access.guards, ...undecided] }) })(value);
}

/** The same writes, performed only where the guards hold. */
export function guardedWrites(writes: readonly Write[], ...guards: Guard[]): Write[] {
  const undecided = undecidedGuards(guards);
  if (!undecided) return [];
  return writes.map(({ access, value }) => ({
    access: { ...access, guards: [...access.guards, ...undecided] },
    value,
  }));
}

/** A source followed by zeros. */
export function padded(source: Source, length: number): Source {
  return (position) => guarded(source(position), within(position, 0, length));
}

/** The whole spectrum of a real signal from its half. The end bins' imaginary parts are ignored, as scipy does. */
export function hermitian(half: Source, length: number): Source {
  const unpaired = (position: Index, bin: number): Expr =>
    guarded(re(half({ offset: bin, terms: [] })), within(position, bin, bin + 1));
  return (position) => {
    const lower = guarded(half(position), within(position, 1, (length + 1) >> 1));
    const upper = guarded(conj(half(reflected(position, length))), within(position, (length >> 1) + 1, length));
    const most = add(add(unpaired(position, 0), lower), upper);
    return length % 2 === 0 ? add(most, unpaired(position, length / 2)) : most;
  };
}

/**
 * Returns a source that reads the given source at `table[position]`. A gather can change only the position of a load.
 * So a source that also uses its position in a guard or coefficient, or that gathers already, is first copied to a
 * temporary.
 */
export function gathered(source: Source, table: IndexTable, lines: Lines, builder: Builder): Source {
  const probe = { name: 'probe', extent: table.bound };
  const value = source(along(probe));
  const foldable = nodesOf([value]).every((node) => {
    if (node.op === 'load' && node.access.gather) return false;
    const others = indexesOfNode(node).slice(node.op === 'load' ? 1 : 0);
    return others.every((index) => strideOf(index, probe) === 0);
  });
  if (!foldable) {
    const copy = builder.temporary(lines, table.bound);
    builder.map(lines, table.bound, (position) => copy.sink(position, source(position)));
    return gathered(copy.source, table, lines, builder);
  }
  return (position) =>
    rewriter({
      access(access) {
        const stride = strideOf(access.index, probe);
        if (stride === 0) return access;
        return { ...access, index: substitute(access.index, probe, 0), gather: { table, index: position, stride } };
      },
    })(value);
}
