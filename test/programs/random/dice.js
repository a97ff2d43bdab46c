/** Seeded choices. */
export function diceOf(seed) {
  let state = seed;
  const word = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (bits ^ (bits >>> 15)) >>> 0;
  };
  const between = (least, most) => least + (word() % (most - least + 1));
  return {
    word,
    between,
    noise: () => word() / 2 ** 32 - 0.5,
    oneIn: (count) => between(1, count) === 1,
    pick: (choices) => choices[between(0, choices.length - 1)],
    shuffled: (items) =>
      items
        .map((item) => [word(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
}
