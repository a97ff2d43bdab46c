import { inverseMod, multiplyMod } from '@omnifft/core/internal';
import type { Body } from './body.js';
import type { Instruction } from './program.js';

/** A factor that is known at plan time, as the two words that `prepare` makes of it. */
export type Prepared = readonly [Instruction, Instruction];

const WORD = 2 ** 32;

/**
 * Arithmetic modulo a prime, as operations on unsigned 32-bit lanes that wrap round. Nothing divides: a product finds
 * its quotient by Shoup's method where twice the modulus fits a word, and otherwise by Montgomery's.
 */
export class PrimeField {
  private readonly modulus: number;
  private readonly hasSpareBit: boolean;
  /** The inverse of the modulus, modulo 2³². */
  private readonly inverse: number;
  private readonly words = new Map<number, Instruction>();

  constructor(
    modulus: number,
    private readonly body: Body,
  ) {
    this.modulus = modulus;
    this.hasSpareBit = modulus < WORD / 2;
    this.inverse = modulus === 2 ? 0 : inverseMod(modulus, WORD);
  }

  word(value: number): Instruction {
    const word = this.words.get(value) ?? this.body.constant(value);
    this.words.set(value, word);
    return word;
  }

  /**
   * The two words with which `times` multiplies by a factor w modulo p. For Shoup's method they are w and ⌊w·2³²/p⌋.
   * For Montgomery's they are m = w·2³² mod p, and m·p⁻¹ mod 2³².
   */
  prepare(factor: number): [number, number] {
    const { modulus, inverse } = this;
    if (modulus === 2) return [factor, (factor * WORD) / 2];
    const shifted = multiplyMod(factor, WORD % modulus, modulus);
    // w·2³² − shifted is a multiple of p, so the quotient is an exact division, which an inverse can do.
    if (this.hasSpareBit) return [factor, Math.imul(-shifted, inverse) >>> 0];
    return [shifted, Math.imul(shifted, inverse) >>> 0];
  }

  add(a: Instruction, b: Instruction): Instruction {
    if (this.hasSpareBit) return this.belowModulus(this.body.apply('add', a, b));
    return this.sub(a, this.body.apply('sub', this.word(this.modulus), b));
  }

  sub(a: Instruction, b: Instruction): Instruction {
    const [difference, modulus] = [this.body.apply('sub', a, b), this.word(this.modulus)];
    if (this.hasSpareBit) return this.body.apply('min', difference, this.body.apply('add', difference, modulus));
    return this.body.apply('add', difference, this.body.apply('and', this.body.apply('less', a, b), modulus));
  }

  /** Multiplies by a prepared factor. `a` may be any 32-bit word, and need not be below the modulus. */
  times(a: Instruction, [factor, companion]: Prepared): Instruction {
    if (!this.hasSpareBit)
      return this.montgomery(this.body.apply('mulHigh', a, factor), this.body.apply('mul', a, companion));
    const quotient = this.body.apply('mulHigh', a, companion);
    return this.belowModulus(
      this.body.apply(
        'sub',
        this.body.apply('mul', a, factor),
        this.body.apply('mul', quotient, this.word(this.modulus)),
      ),
    );
  }

  /** Multiplies by a constant. `a` may be any 32-bit word, and need not be below the modulus. */
  timesConstant(a: Instruction, factor: number): Instruction {
    if (factor === 1 && !this.hasSpareBit) return this.belowModulus(a);
    const [first, second] = this.prepare(factor);
    return this.times(a, [this.word(first), this.word(second)]);
  }

  /** The product of two values that are not known in advance. */
  mul(a: Instruction, b: Instruction): Instruction {
    const low = this.body.apply('mul', a, b);
    if (this.modulus === 2) return low;
    if (this.modulus ** 2 < WORD) return this.timesConstant(low, 1);
    const divided = this.montgomery(
      this.body.apply('mulHigh', a, b),
      this.body.apply('mul', low, this.word(this.inverse)),
    );
    return this.timesConstant(divided, WORD % this.modulus);
  }

  /** Montgomery's reduction x/2³² mod p. `high` is the high word of x, and `multiple`·p has the same low word as x. */
  private montgomery(high: Instruction, multiple: Instruction): Instruction {
    return this.sub(high, this.body.apply('mulHigh', multiple, this.word(this.modulus)));
  }

  /**
   * Reduces a word below 2p to its remainder. If the word is below p already, subtracting p wraps round to a larger
   * word, so the minimum is right in both cases.
   */
  private belowModulus(a: Instruction): Instruction {
    return this.body.apply('min', a, this.body.apply('sub', a, this.word(this.modulus)));
  }
}
