import { along, type Index, iterationsOf, type Loop, rowMajor, scaled, sum } from '../../ir/affine.js';
import { load, RESULT, store } from '../../ir/expressions.js';
import type { LogicalBuffer, Stage, Tile, Write } from '../../ir/nodes.js';
import { mergeLoops } from '../../ir/rewrites/merge-loops.js';
import type { Recipe } from './recipe.js';
import type { DftJob, Lines, Rules, Sink, Source } from './rule.js';

/** Collects the stages and temporaries that rules emit, for a plan or for one tile. */
export class Builder {
  readonly stages: Stage[] = [];
  readonly temporaries: LogicalBuffer[] = [];

  constructor(
    private readonly components: 1 | 2,
    readonly rules: Rules,
    private readonly nameCounts = new Map<string, number>(),
    /** The stages that go before all others in the plan, and the temporaries that they fill. */
    readonly setup: Pick<Builder, 'stages' | 'temporaries'> = { stages: [], temporaries: [] },
  ) {}

  emit(recipe: Recipe, job: DftJob): void {
    this.rules[recipe.rule].emit(recipe, job, this);
  }

  loop(prefix: string, extent: number): Loop {
    return { name: this.name(prefix), extent };
  }

  buffer(length: number, real = false): LogicalBuffer {
    const buffer = { name: this.name('t'), length, components: real ? 1 : this.components };
    this.temporaries.push(buffer);
    return buffer;
  }

  /** Adds a temporary with room for `length` elements of each line, and returns functions that read and write it. */
  temporary({ outer, inner }: Lines, length: number, real = false): { source: Source; sink: Sink } {
    const width = iterationsOf(inner);
    const buffer = this.buffer(iterationsOf(outer) * length * width, real);
    const line = sum(scaled(rowMajor(outer), length * width), rowMajor(inner));
    return {
      source: (position) => load(buffer, sum(line, scaled(position, width))),
      sink: (position, value) => [store(buffer, sum(line, scaled(position, width)), value)],
    };
  }

  butterfly(radix: number, { lines, direction, source, sink }: DftJob, dense = false): void {
    const point = { name: 'k', extent: radix };
    const loops = [...lines.outer, ...lines.inner];
    this.add({
      kind: 'butterfly',
      loops,
      point,
      direction,
      dense,
      read: source(along(point)),
      writes: sink(along(point), RESULT),
    });
  }

  /** Makes the writes for positions 0 to count − 1 of each line. */
  map({ outer, inner }: Lines, count: number, writesAt: (position: Index) => Write[]): void {
    const position = { name: 'i', extent: count };
    if (count > 0) this.add({ kind: 'map', loops: [...outer, position, ...inner], writes: writesAt(along(position)) });
  }

  tile({ outer, inner }: Lines, fill: (inside: Builder) => void): void {
    this.add(this.filledTile([...outer, ...inner], fill));
  }

  /** Adds a temporary whose contents depend on no input, so that the stages which fill it need to run only once. */
  precomputed(length: number, fill: (inside: Builder, buffer: LogicalBuffer) => void): LogicalBuffer {
    const buffer = { name: this.name('t'), length, components: this.components };
    this.setup.temporaries.push(buffer);
    this.setup.stages.push(this.filledTile([], (inside) => fill(inside, buffer)));
    return buffer;
  }

  private filledTile(loops: readonly Loop[], fill: (inside: Builder) => void): Tile {
    const inside = new Builder(this.components, this.rules, this.nameCounts, this.setup);
    fill(inside);
    return { kind: 'tile', loops, locals: inside.temporaries, stages: inside.stages };
  }

  private add(stage: Stage): void {
    // Guards can rule out every write of a stage.
    if (stage.kind === 'tile' || stage.writes.length > 0) this.stages.push(mergeLoops(stage));
  }

  private name(prefix: string): string {
    const count = this.nameCounts.get(prefix) ?? 0;
    this.nameCounts.set(prefix, count + 1);
    return `${prefix}${count}`;
  }
}
