import fc from 'fast-check';

/** Cuts from 0 to `length`, by the sizes in turn. */
export function* stretches(length, sizes) {
  for (let from = 0, turn = 0; from < length; turn++) {
    const to = Math.min(length, from + sizes[turn % sizes.length]);
    yield [from, to];
    from = to;
  }
}

export const worst = (actual, expected) =>
  expected.reduce((most, value, at) => Math.max(most, Math.abs(actual[at] - value)), 0);
export const sizeLists = (max) =>
  fc.array(fc.integer({ min: 0, max }), { minLength: 1, maxLength: 5 }).map((sizes) => [...sizes, 1]);
