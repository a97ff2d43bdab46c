/** Interleaved exp(−2πik/n) for k below n. Indexing it by a product modulo n reduces every angle exactly. */
export function rootsOfUnity(n: number): Float64Array {
  const roots = new Float64Array(2 * n);
  for (let k = 0; k < n; k++) {
    const angle = (2 * Math.PI * (2 * k > n ? k - n : k)) / n;
    roots[2 * k] = Math.cos(angle);
    roots[2 * k + 1] = -Math.sin(angle);
  }
  return roots;
}

/**
 * One bin of the DFT of every array in a batch, summed from the definition. `data` is complex, of `shape` after the
 * batch; an axis may be shorter than its table of roots, as in a half spectrum.
 */
export function directBin(
  data: Float64Array,
  shape: readonly number[],
  roots: readonly Float64Array[],
  bin: readonly number[],
): Float64Array {
  return shape.reduceRight((rows, length, axis) => sumRows(rows, length, roots[axis], bin[axis]), data);
}

/** Kahan's summation keeps the error of a million terms below that of the transform being checked. */
function sumRows(rows: Float64Array, length: number, roots: Float64Array, frequency: number): Float64Array {
  const sums = new Float64Array(rows.length / length);
  for (let row = 0, at = 0; row < sums.length; row += 2) {
    let re = 0;
    let im = 0;
    let excessRe = 0;
    let excessIm = 0;
    for (let j = 0, root = 0; j < length; j++, at += 2) {
      const termRe = rows[at] * roots[root] - rows[at + 1] * roots[root + 1] - excessRe;
      const termIm = rows[at] * roots[root + 1] + rows[at + 1] * roots[root] - excessIm;
      excessRe = re + termRe - re - termRe;
      excessIm = im + termIm - im - termIm;
      re += termRe;
      im += termIm;
      root += 2 * frequency;
      if (root >= roots.length) root -= roots.length;
    }
    sums[row] = re;
    sums[row + 1] = im;
  }
  return sums;
}
