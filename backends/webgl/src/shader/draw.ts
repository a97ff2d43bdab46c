import type { Butterfly, Leaf, LogicalBuffer, Loop } from '@omnifft/core/backend';
import { iterationsOf, rowMajor } from '@omnifft/core/ir';
import { fetched, type Shader } from '../gl/kernels.js';
import { Bindings, checkExact, inVectors, LANES, type Source } from './bindings.js';
import { ExpressionPrinter } from './expressions.js';
import { findWriter } from './invert.js';
import type { Tables } from './tables.js';
import { printQuotient, type Workarounds } from './workarounds.js';

/**
 * One draw, which computes the contents of a buffer after a stage from the contents of the buffers before the stage.
 */
export interface Draw {
  readonly target: LogicalBuffer;
  readonly shader: Shader;
  /**
   * The textures to bind. The first is the target's former contents, which supply the elements that the stage does not
   * write.
   */
  readonly sources: readonly Source[];
  readonly uniforms: readonly Float32Array[];
}

/**
 * WebGL 1 requires a constant bound on a loop, so the loop over a butterfly's points has this bound and breaks at the
 * radix. The bound is far above any radix, because drivers would unroll a short loop in full.
 */
const LOOP_BOUND = 1000;

/** The loops that a stage's writes range over. A butterfly's point comes first. */
export function loopsOfStage(stage: Leaf): readonly Loop[] {
  return stage.kind === 'butterfly' ? [stage.point, ...stage.loops] : stage.loops;
}

/**
 * Prints the shader for one buffer that a stage writes. A fragment shader cannot choose where it writes, so each
 * fragment works out which iteration writes its position, and computes that iteration's value.
 */
export function drawOf(stage: Leaf, target: LogicalBuffer, tables: Tables, workarounds: Workarounds): Draw {
  const loops = loopsOfStage(stage);
  const writes = stage.writes.filter(({ access }) => access.buffer === target);
  const bindings = new Bindings(target);

  const accesses = writes.map(({ access }) => access);
  const lines = [
    ...findWriter(accesses, loops, bindings, workarounds),
    `if (write == 0.0) return ${fetched(0, 'position')};`,
    ...splitIteration(loops, bindings, workarounds),
    ...(stage.kind === 'butterfly' ? sumPoints(stage, loops, bindings, tables) : []),
  ];
  const values = new ExpressionPrinter({ name: 'counters', loops }, bindings, tables);
  const chosen = writes
    .map(({ value }) => values.nameOf(value))
    .reduce((earlier, name, at) => `write == ${at + 1}.0 ? ${name} : (${earlier})`);
  lines.push(...values.lines, `vec2 value = ${chosen};`);
  lines.push(target.components === 2 ? 'return value;' : 'return vec2(value.x, 0.0);');

  const { sources, uniforms } = bindings;
  const shader = { body: lines.join('\n'), textureCount: sources.length, uniformCount: uniforms.length };
  return { target, shader, sources, uniforms };
}

/** GLSL that sets the counters from `iteration`. */
function splitIteration(loops: readonly Loop[], bindings: Bindings, workarounds: Workarounds): string[] {
  checkExact(rowMajor(loops));
  const sizes = loops.map((_, at) => iterationsOf(loops.slice(at + 1)));
  return inVectors(sizes, 1).flatMap((four, at) => {
    const [divisors, reciprocals] = [bindings.vector(four), bindings.vector(four.map((size) => 1 / size))];
    const divisions = [...LANES].flatMap((lane) => [
      `counters${at}.${lane} = ${printQuotient('iteration', `${divisors}.${lane}`, `${reciprocals}.${lane}`, workarounds)};`,
      `iteration -= counters${at}.${lane} * ${divisors}.${lane};`,
    ]);
    return [`vec4 counters${at} = vec4(0.0);`, ...divisions];
  });
}

/** GLSL that sets `result` to one row of the butterfly's matrix times its points. The first counter picks the row. */
function sumPoints(stage: Butterfly, loops: readonly Loop[], bindings: Bindings, tables: Tables): string[] {
  const radix = bindings.scalar(stage.point.extent);
  const weight = bindings.element(tables.matrix(stage.point.extent, stage.direction), `counters0.x * ${radix} + point`);
  const reads = new ExpressionPrinter({ name: 'reading', loops }, bindings, tables);
  const value = reads.nameOf(stage.read);
  return [
    'vec2 result = vec2(0.0);',
    `for (float point = 0.0; point < ${LOOP_BOUND}.0; point++) {`,
    `if (point >= ${radix}) break;`,
    ...inVectors<Loop | undefined>(loops, undefined).map((_, at) => `vec4 reading${at} = counters${at};`),
    'reading0.x = point;',
    ...reads.lines,
    `result += times(${value}, ${weight});`,
    '}',
  ];
}
