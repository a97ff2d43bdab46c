import type { Access, Index, Loop } from '@omnifft/core/backend';
import { isInjective, positionsOver, rangeOf, rowMajor, strideOf } from '@omnifft/core/ir';
import { type Bindings, inVectors, LANES } from './bindings.js';
import type { ConstantTable } from './tables.js';
import { printQuotient, type Workarounds } from './workarounds.js';

/** True if the position that an access touches determines the iteration, whatever the guards are. */
export function isInvertible({ index }: Access, loops: readonly Loop[]): boolean {
  return isInjective(loops.filter(({ extent }) => extent > 1).map((loop) => ({ loop, stride: strideOf(index, loop) })));
}

/**
 * GLSL that finds what is written at `position`: it sets `write` to the number of the access, counting from 1, and
 * `iteration` to a row-major position among the loops. Where nothing is written, `write` is zero.
 */
export function findWriter(
  accesses: readonly Access[],
  loops: readonly Loop[],
  bindings: Bindings,
  workarounds: Workarounds,
): string[] {
  if (!workarounds.writerTables && accesses.every((access) => isInvertible(access, loops))) {
    const solutions = accesses.flatMap((access, at) => solve(access, at + 1, loops, bindings, workarounds));
    return ['float write = 0.0, iteration = 0.0;', ...solutions];
  }
  const table = writers(accesses, loops);
  return [
    `vec2 writer = position < ${bindings.scalar(table.length)} ? ${bindings.element(table, 'position')} : vec2(0.0);`,
    'float write = writer.x, iteration = writer.y;',
  ];
}

/**
 * GLSL that finds the iteration in which an invertible access writes `position`. Each stride exceeds the reach of all
 * the smaller strides, so the counters are the digits of the position, found by dividing from the largest stride down.
 */
function solve(
  { index, guards }: Access,
  write: number,
  loops: readonly Loop[],
  bindings: Bindings,
  workarounds: Workarounds,
): string[] {
  const terms = index.terms.toSorted((a, b) => Math.abs(b.stride) - Math.abs(a.stride));
  const digits = { name: 'digits', loops: terms.map(({ loop }) => loop) };
  // Where a stride is negative, the digit counts down as the loop counts up. This rewrites an index in terms of the
  // digits.
  const inDigits = (other: Index): Index => {
    const isReversed = (loop: Loop): boolean => strideOf(index, loop) < 0;
    const reversed = other.terms.filter(({ loop }) => isReversed(loop));
    return {
      offset: reversed.reduce((total, { loop, stride }) => total + stride * (loop.extent - 1), other.offset),
      terms: other.terms.map(({ loop, stride }) => ({ loop, stride: isReversed(loop) ? -stride : stride })),
    };
  };

  const lines = [`float rest = position - ${bindings.scalar(rangeOf(index)[0])};`, 'bool found = rest >= 0.0;'];
  // A position before the first write has no writer. Clamping it keeps every dividend from being negative.
  lines.push('rest = max(rest, 0.0);');
  const places = terms.map(({ loop, stride }) => ({ size: Math.abs(stride), extent: loop.extent }));
  for (const [at, four] of inVectors(places, { size: 1, extent: 1 }).entries()) {
    const sizes = bindings.vector(four.map(({ size }) => size));
    const reciprocals = bindings.vector(four.map(({ size }) => 1 / size));
    lines.push(`vec4 digits${at} = vec4(0.0);`);
    for (const lane of LANES) {
      const digit = `digits${at}.${lane}`;
      lines.push(`${digit} = ${printQuotient('rest', `${sizes}.${lane}`, `${reciprocals}.${lane}`, workarounds)};`);
      lines.push(`rest -= ${digit} * ${sizes}.${lane};`);
    }
    lines.push(`found = found && all(lessThan(digits${at}, ${bindings.vector(four.map(({ extent }) => extent))}));`);
  }
  const conditions = bindings.conditions(
    guards.map((guard) => ({ ...guard, index: inDigits(guard.index) })),
    digits,
  );
  return [
    '{',
    ...lines,
    `if (${['found', 'rest == 0.0', ...conditions].join(' && ')}) {`,
    `write = ${write}.0;`,
    `iteration = ${bindings.index(inDigits(rowMajor(loops)), digits)};`,
    '}}',
  ];
}

/**
 * A table with the write and the iteration for each position, computed on the host. It serves writes whose indices
 * overlap and are kept apart only by guards, and drivers that get `solve` wrong.
 */
function writers(accesses: readonly Access[], loops: readonly Loop[]): ConstantTable {
  const { length } = accesses[0].buffer;
  const values = (): Float32Array => {
    const table = new Float32Array(2 * length);
    for (const [at, access] of accesses.entries()) {
      const positions = positionsOver(access, loops);
      for (let iteration = 0; iteration < positions.length; iteration++) {
        if (positions[iteration] < 0) continue;
        table[2 * positions[iteration]] = at + 1;
        table[2 * positions[iteration] + 1] = iteration;
      }
    }
    return table;
  };
  return { length, components: 2, values };
}
