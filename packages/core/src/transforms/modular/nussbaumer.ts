import { along, type Index, rangeOf, scaled, sum } from '../../ir/affine.js';
import { add, constant, sub, times, within } from '../../ir/expressions.js';
import type { Expr, Write } from '../../ir/nodes.js';
import { inverseMod, modulo } from '../../math/integers.js';
import type { Builder } from '../../planner/recipes/builder.js';
import type { Lines } from '../../planner/recipes/rule.js';
import { guarded } from '../../planner/rules/views.js';
import { across, type Factor, type FieldContext, type Product } from './field.js';
import type { Method } from './method.js';

// A product that needs no roots of unity from the field, after Nussbaumer and Schönhage.
//
// With y = x^m, a polynomial modulo x^(m·r) + 1 is one of degree below m in x, whose coefficients are polynomials in y
// modulo y^r + 1. There y is itself a root of unity, and multiplying by it only moves numbers and changes signs. So the
// factors are transformed with powers of y as twiddles, which evaluates them at the 2m roots of x^m = 1 and x^m = z,
// where z = y^r = −1. That leaves 2m products of length r, and the whole takes time n·log n·log log n.
//
// Modulo 2 the ring is that of y^2r + y^r + 1, so z is a cube root of unity, and the points have x^m = z and x^m = z².

/** The coefficients of y^u and, modulo 2, of y^(u + r): a number a, or a + b·z. */
type Cell = readonly Expr[];

/** A polynomial in y for each of 2m columns. Even columns belong to the first power of z, and odd ones to the second. */
interface CoefficientMatrix {
  read(row: Index, column: Index): Expr;
  write(row: Index, column: Index, value: Expr): Write[];
}

/** The number of columns whose products run together in a tile. It divides 2m, where m is a power of two or three. */
const TILE_WIDTH = { negacyclic: 16, trinomial: 18 };
/** A product with fewer coefficients than this stays in the cache without tiling. */
const SHORTEST_TILED = 2 ** 12;

const plus = (a: Cell, b: Cell): Cell => a.map((part, at) => add(part, b[at]));

/** Multiplies a cell by z^power. */
function timesPowerOfZ(cell: Cell, power: number): Cell {
  if (modulo(power, cell.length + 1) === 0) return cell;
  const minusLast = sub(constant(0), cell[cell.length - 1]);
  return timesPowerOfZ([minusLast, ...cell.slice(0, -1).map((part) => add(part, minusLast))], power - 1);
}

export function emitNussbaumer(
  { length, columns, wrap }: Extract<Method, { by: 'nussbaumer' }>,
  { factors, lines, sink }: Product,
  context: FieldContext,
  emitInner: (product: Product, context: FieldContext) => void,
): void {
  const { builder, field, chooser } = context;
  const transforms = new PolynomialTransforms(wrap === 'trinomial' ? 3 : 2, length / columns, columns, builder);
  const spectra = factors.map((factor) => transforms.evaluate(factor));
  const products = transforms.matrix(lines);

  // Each level of recursion doubles the data. So on a target whose tiles can nest, the deeper levels work on a few
  // columns at a time.
  const isTiled = chooser.search.target.tile?.nests && length >= SHORTEST_TILED;
  const width = isTiled ? TILE_WIDTH[wrap === 'trinomial' ? wrap : 'negacyclic'] : 2 * columns;
  const [group, member] = [builder.loop('g', (2 * columns) / width), builder.loop('m', width)];
  const column = sum(along(group, width), along(member));
  const inner = (linesOf: (whole: Lines) => Lines): Product => ({
    factors: factors.map((factor, at) => ({
      lines: linesOf(factor.lines),
      source: (row) => spectra[at].read(row, column),
    })),
    lines: linesOf(lines),
    sink: (row, value) => products.write(row, column, value),
  });
  if (isTiled) {
    const product = inner(() => ({ outer: [], inner: [member] }));
    builder.tile(across(lines, group), (inside) => emitInner(product, { ...context, builder: inside }));
  } else {
    const product = inner((whole) => across(whole, member));
    emitInner(product, context);
  }

  const scale = field.modulus === 2 ? 1 : inverseMod(2 * columns, field.modulus);
  transforms.interpolate(products, lines, (position, value) => sink(position, times(value, scale)));
}

class PolynomialTransforms {
  /** The r of the comment at the top of this file. */
  private readonly period: number;
  /** The exponents of the two powers of z that x^m is set to. */
  private readonly twists: readonly number[];

  /** `radix` is the order of z, and `columns` is m. */
  constructor(
    private readonly radix: number,
    private readonly rows: number,
    private readonly columns: number,
    private readonly builder: Builder,
  ) {
    this.period = rows / (radix - 1);
    this.twists = [radix - 2, radix - 1];
  }

  matrix(lines: Lines): CoefficientMatrix {
    const { source, sink } = this.builder.temporary(lines, 2 * this.columns * this.rows);
    const position = (row: Index, column: Index): Index => sum(scaled(row, 2 * this.columns), column);
    return {
      read: (row, column) => source(position(row, column)),
      write: (row, column, value) => sink(position(row, column), value),
    };
  }

  evaluate({ lines, source }: Factor): CoefficientMatrix {
    const read: CoefficientMatrix['read'] = (row, column) => source(sum(scaled(row, this.columns), column));
    const twisted = this.matrix(lines);
    this.eachColumn(lines, (row, column) =>
      this.twists.flatMap((twist, half) => {
        const cell = this.rotated(read, row, column, scaled(column, (twist * this.period) / this.columns));
        return this.store(twisted.write, row, sum(scaled(column, 2), half), cell);
      }),
    );
    return this.transform(twisted, lines, 1);
  }

  /** Gives the product times 2m, or modulo 2 the product itself. */
  interpolate(products: CoefficientMatrix, lines: Lines, sink: Product['sink']): void {
    const twisted = this.transform(products, lines, -1);
    // The product is low + x^m·high. Each half of the matrix holds that sum with x^m replaced by its own power of z.
    const parts = this.matrix(lines);
    this.eachColumn(lines, (row, column) => {
      const [first, second] = this.twists.map((twist, half) =>
        this.rotated(
          twisted.read,
          row,
          sum(scaled(column, 2), half),
          scaled(column, (-twist * this.period) / this.columns),
        ),
      );
      const high = first.map((part, at) => sub(part, second[at]));
      const low = plus(first, this.radix === 2 ? second : timesPowerOfZ(high, 1));
      return [
        ...this.store(parts.write, row, column, low),
        ...this.store(parts.write, row, sum(column, this.columns), high),
      ];
    });
    const write: CoefficientMatrix['write'] = (row, column, value) =>
      sink(sum(scaled(row, this.columns), column), value);
    this.eachColumn(lines, (row, column) => {
      const low = this.rotated(parts.read, row, column, sum(0));
      return this.store(
        write,
        row,
        column,
        plus(low, this.rotated(parts.read, row, sum(column, this.columns), sum(1))),
      );
    });
  }

  /** Stockham's passes, by decimation in time, over both halves of a matrix at once. */
  private transform(matrix: CoefficientMatrix, lines: Lines, direction: 1 | -1): CoefficientMatrix {
    const { radix, period, columns, builder } = this;
    const points = [...Array(radix).keys()];
    let current = matrix;
    for (let done = 1; done < columns; done *= radix) {
      const [from, to, run] = [current, this.matrix(lines), (2 * columns) / (done * radix)];
      const [bin, rest] = [builder.loop('c', done), builder.loop('r', run)];
      builder.map(across(lines, bin, rest), period, (row) => {
        const cells = points.map((point) => {
          const column = sum(along(bin, radix * run), point * run, along(rest));
          return this.rotated(from.read, row, column, along(bin, (direction * point * period) / done));
        });
        return points.flatMap((output) => {
          const total = cells.map((cell, point) => timesPowerOfZ(cell, direction * point * output)).reduce(plus);
          return this.store(to.write, row, sum(along(bin, run), output * done * run, along(rest)), total);
        });
      });
      current = to;
    }
    return current;
  }

  private eachColumn(lines: Lines, writesAt: (row: Index, column: Index) => Write[]): void {
    const column = this.builder.loop('c', this.columns);
    this.builder.map(across(lines, column), this.period, (row) => writesAt(row, along(column)));
  }

  /**
   * Reads a cell of a column that is multiplied by y^exponent. Guards select how many times the row has wrapped round,
   * so that positions stay affine.
   */
  private rotated(read: CoefficientMatrix['read'], row: Index, column: Index, exponent: Index): Cell {
    const { period, radix } = this;
    const origin = sum(row, scaled(exponent, -1));
    const [first, last] = rangeOf(origin).map((end) => Math.floor(end / period));
    const wrapCounts = Array.from({ length: last - first + 1 }, (_, at) => first + at);
    const cells = wrapCounts.map((wraps) => {
      const wrapped = sum(origin, -wraps * period);
      const part = (at: number): Expr => guarded(read(sum(wrapped, at * period), column), within(wrapped, 0, period));
      return timesPowerOfZ([...Array(radix - 1).keys()].map(part), -wraps);
    });
    return cells.reduce(plus);
  }

  private store(write: CoefficientMatrix['write'], row: Index, column: Index, cell: Cell): Write[] {
    return cell.flatMap((part, at) => write(sum(row, at * this.period), column, part));
  }
}
