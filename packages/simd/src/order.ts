import type { Instruction } from './program.js';

interface Node {
  readonly instruction: Instruction;
  readonly needs: Node[];
  readonly users: Node[];
  /** How many of this node's `needs` have yet to run. */
  unmet: number;
  /** How many of this node's `users` have yet to run. */
  unserved: number;
  isLoad: boolean;
  done: boolean;
}

/**
 * Orders a kernel's instructions so that few values are live at once, and drops those that no store needs. It works
 * through `goals` in order, computing inputs only when they are needed. A store runs as soon as it is ready, and so
 * does the last user of a value, because both free a register. No store comes before the last of `loads`, since a stage
 * may work in place.
 */
export function orderBody(
  instructions: readonly Instruction[],
  goals: readonly Instruction[],
  loads: readonly Instruction[],
): Instruction[] {
  const nodes = instructions.map(nodeOf);
  for (let id = nodes.length - 1; id >= 0; id--) if (isNeeded(nodes[id])) linkToNeeds(nodes[id], nodes);
  const among = (some: readonly Instruction[]): Node[] => some.map(({ id }) => nodes[id]).filter(isNeeded);
  const order = new Order(among(loads));
  among(goals.concat(instructions)).forEach((node) => {
    order.run(node);
  });
  return order.body;
}

function nodeOf(instruction: Instruction): Node {
  return { instruction, needs: [], users: [], unmet: 0, unserved: 0, isLoad: false, done: false };
}

function isNeeded({ instruction, users }: Node): boolean {
  return users.length > 0 || instruction.op === 'store';
}

function linkToNeeds(user: Node, nodes: readonly Node[]): void {
  const { instruction } = user;
  const { inputs } = instruction;
  for (let at = 0; at < inputs.length; at++) link(user, nodes[inputs[at].id]);
  if ('at' in instruction && instruction.at.indirect) link(user, nodes[instruction.at.indirect.id]);
}

function link(user: Node, need: Node): void {
  if (user.needs.includes(need)) return;
  user.unmet = user.needs.push(need);
  need.unserved = need.users.push(user);
}

class Order {
  readonly body: Instruction[] = [];
  private loadsLeft: number;

  constructor(private readonly loads: readonly Node[]) {
    for (const load of loads) load.isLoad = true;
    this.loadsLeft = loads.length;
  }

  run(node: Node): void {
    if (node.done) return;
    const { instruction, needs, users } = node;
    if (node.unmet > 0) this.runAll(needs);
    if (instruction.op === 'store' && this.loadsLeft > 0) this.runAll(this.loads);
    if (node.done) return;
    node.done = true;
    this.body.push(instruction);
    if (node.isLoad) this.loadsLeft--;
    for (let at = 0; at < needs.length; at++) needs[at].unserved--;
    for (let at = 0; at < users.length; at++) users[at].unmet--;
    for (let at = 0; at < needs.length; at++) this.runEagerUsers(needs[at]);
    this.runEagerUsers(node);
  }

  private runAll(nodes: readonly Node[]): void {
    for (let at = 0; at < nodes.length; at++) this.run(nodes[at]);
  }

  private runEagerUsers({ users, unserved }: Node): void {
    if (unserved === 0) return;
    for (let at = 0; at < users.length; at++) {
      const user = users[at];
      if (!user.done && user.unmet === 0 && (user.instruction.op === 'store' ? this.loadsLeft === 0 : unserved === 1))
        this.run(user);
    }
  }
}
