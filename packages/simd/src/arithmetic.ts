import type { Element, Scalar } from '@omnifft/core/backend';
import type { Body } from './body.js';
import { logarithm } from './logarithm.js';
import { type Prepared, PrimeField } from './prime-field.js';
import type { Instruction, Machine } from './program.js';

/** Gives the vector instructions that hold the values of one kernel's scalars. */
export interface Values {
  of(scalar: Scalar): Instruction;
  /** Loads one of the numbers that are tabulated for a coefficient: a component, or a result of `prepare`. */
  tabulated(scalar: Extract<Scalar, { op: 'coefficient' }>, part: number): Instruction;
}

/** How the scalars of an arithmetic become vector instructions. */
export interface VectorArithmetic {
  /** Gives the two numbers to tabulate for a coefficient's value. If this is absent, the components are tabulated. */
  readonly prepare?: (value: number) => Element;
  /** Makes the instructions for a scalar whose inputs have been lowered already. Loads are handled by the caller. */
  lower(scalar: Exclude<Scalar, { op: 'load' }>, values: Values): Instruction;
}

/** Floating-point arithmetic, which fuses a product into the sum that uses it if the machine can. */
export function floatArithmetic({ fusedMultiplyAdd }: Machine, scalarBytes: number, body: Body): VectorArithmetic {
  return {
    lower(scalar, values) {
      if (scalar.op === 'constant') return body.constant(scalar.value);
      if (scalar.op === 'coefficient') return values.tabulated(scalar, scalar.component);
      const { op, inputs } = scalar;
      const a = values.of(inputs[0]);
      if (op === 'log') return logarithm(a, scalarBytes, body);
      if (op === 'neg' || op === 'sqrt') return body.apply(op, a);
      const b = values.of(inputs[1]);
      if (!fusedMultiplyAdd || op === 'mul' || op === 'max') return body.apply(op, a, b);
      if (b.op === 'mul') return body.apply(op === 'add' ? 'fma' : 'fnma', b.inputs[0], b.inputs[1], a);
      return op === 'add' && a.op === 'mul' ? body.apply('fma', a.inputs[0], a.inputs[1], b) : body.apply(op, a, b);
    },
  };
}

/** Arithmetic modulo a prime, on unsigned 32-bit lanes. */
export function modularArithmetic(modulus: number, body: Body): VectorArithmetic {
  const field = new PrimeField(modulus, body);

  /**
   * Multiplies a word by a value that is known at plan time. A product of known values is applied one factor at a time,
   * because only single constants and coefficients have the prepared form that fast multiplication needs.
   */
  const times = (word: Instruction, known: Scalar, values: Values): Instruction => {
    if (known.op === 'constant') return field.timesConstant(word, known.value);
    if (known.op === 'coefficient') {
      const prepared: Prepared = [values.tabulated(known, 0), values.tabulated(known, 1)];
      return field.times(word, prepared);
    }
    return (known as Extract<Scalar, { inputs: unknown }>).inputs.reduce((a, b) => times(a, b, values), word);
  };

  return {
    prepare: (value) => field.prepare(value),
    lower(scalar, values) {
      if (scalar.op === 'constant') return field.word(scalar.value);
      if (scalar.op === 'coefficient') return times(field.word(1), scalar, values);
      const [a, b] = scalar.inputs.map(values.of);
      if (scalar.op === 'neg') return field.sub(field.word(0), a);
      if (scalar.op === 'add' || scalar.op === 'sub') return field[scalar.op](a, b);
      const known = scalar.inputs.findLastIndex(isKnown);
      return known < 0 ? field.mul(a, b) : times(known === 0 ? b : a, scalar.inputs[known], values);
    },
  };
}

function isKnown(scalar: Scalar): boolean {
  return (
    scalar.op === 'constant' || scalar.op === 'coefficient' || (scalar.op === 'mul' && scalar.inputs.every(isKnown))
  );
}
