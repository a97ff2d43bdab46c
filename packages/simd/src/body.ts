import type { Address, Instruction, Operation, Part, Transfer } from './program.js';

const ONE_SCALAR: Part = { size: 1, position: 0 };

/** Makes one kernel's instructions, and numbers them so that later steps can keep their notes in arrays. */
export class Body {
  /** The instructions, indexed by id. Each comes after its inputs. */
  readonly instructions: Instruction[] = [];

  constant(value: number): Instruction {
    return this.add({ id: this.instructions.length, op: 'constant', inputs: [], value });
  }

  apply(op: Operation, ...inputs: Instruction[]): Instruction {
    return this.add({ id: this.instructions.length, op, inputs });
  }

  shuffle(a: Instruction, b: Instruction, lanes: readonly number[]): Instruction {
    return this.add({ id: this.instructions.length, op: 'shuffle', inputs: [a, b], lanes });
  }

  transfer(op: Transfer, at: Address, part = ONE_SCALAR, input?: Instruction): Instruction {
    return this.add({ id: this.instructions.length, op, inputs: input ? [input] : [], at, part });
  }

  private add(instruction: Instruction): Instruction {
    this.instructions.push(instruction);
    return instruction;
  }
}
