/** For each number of 32-bit lanes, the macro that tells that x86's instructions of that width are available. */
const X86: Readonly<Record<number, string>> = { 4: '__AVX__', 8: '__AVX2__', 16: '__AVX512F__' };

/**
 * Prints the operations on unsigned words for which C has no operator. On x86 they are inline assembly, because GCC
 * does not recognise the instructions in the portable form, and the header of intrinsics takes longer to compile than a
 * whole plan.
 */
export function printWordOperations(lanes: number): string {
  const [v, wide, long] = [`v${lanes}`, `wide${lanes}`, `long${lanes}`];
  const head = (name: string): string =>
    `static inline __attribute__((always_inline)) ${v} ${name}${lanes}(${v} a, ${v} b)`;
  const instruction = (name: string): string =>
    `{ ${v} c; __asm__("${name} %2, %1, %0" : "=v"(c) : "v"(a), "v"(b)); return c; }`;
  const highHalves = Array.from({ length: lanes }, (_, lane) => (lane % 2 === 0 ? lane + 1 : lane + lanes));
  return `#ifdef ${X86[lanes]}
typedef unsigned long long ${wide} __attribute__((vector_size(${4 * lanes})));
${head('min')} ${instruction('vpminud')}
${head('mulEven')} ${instruction('vpmuludq')}
${head('mulHigh')} {
  ${v} odd = mulEven${lanes}((${v})((${wide})a >> 32), (${v})((${wide})b >> 32));
  return SHUFFLE(i${lanes}, mulEven${lanes}(a, b), odd, ${highHalves.join(', ')});
}
#else
typedef unsigned long long ${long} __attribute__((vector_size(${8 * lanes})));
${head('min')} { return b ^ ((a ^ b) & (${v})(a < b)); }
${head('mulHigh')} {
  return __builtin_convertvector(__builtin_convertvector(a, ${long}) * __builtin_convertvector(b, ${long}) >> 32, ${v});
}
#endif
`;
}
