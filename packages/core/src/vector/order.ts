import type { Instruction } from './program.js';

interface Node {
  readonly instruction: Instruction;
  readonly needs: Node[];
  readonly users: Node[];
  /** How many of its needs, and of its users, have yet to run. */
  unmet: number;
  unserved: number;
  isLoad: boolean;
  done: boolean;
}

/**
 * Orders a body to keep few values live. It works through `goals`, making each one's inputs only when they are
 * needed, and runs out of turn any store that is ready and any instruction that is a value's last user.
 * No store comes before the last of `loads`, since a stage may work in place.
 */
export function orderBody(
  goals: readonly Instruction[],
  stores: readonly Instruction[],
  loads: readonly Instruction[],
): Instruction[] {
  const nodes = graphOf(stores);
  const among = (instructions: readonly Instruction[]): Node[] =>
    instructions.flatMap((instruction) => nodes.get(instruction) ?? []);
  const loadNodes = among(loads);
  for (const node of loadNodes) node.isLoad = true;
  let loadsLeft = loadNodes.length;
  const body: Instruction[] = [];

  const runEagerUsers = ({ users, unserved }: Node): void => {
    for (const user of users) {
      if (!user.done && user.unmet === 0 && (user.instruction.op === 'store' ? loadsLeft === 0 : unserved === 1))
        run(user);
    }
  };
  const run = (node: Node): void => {
    if (node.done) return;
    for (const need of node.needs) run(need);
    if (node.instruction.op === 'store' && loadsLeft > 0) for (const load of loadNodes) run(load);
    if (node.done) return;
    node.done = true;
    body.push(node.instruction);
    if (node.isLoad) loadsLeft--;
    for (const need of node.needs) need.unserved--;
    for (const user of node.users) user.unmet--;
    for (const need of node.needs) runEagerUsers(need);
    runEagerUsers(node);
  };
  for (const node of among([...goals, ...stores])) run(node);
  return body;
}

/** All that the stores depend on. */
function graphOf(stores: readonly Instruction[]): Map<Instruction, Node> {
  const nodes = new Map<Instruction, Node>();
  const nodeOf = (instruction: Instruction): Node => {
    const node = nodes.get(instruction) ?? {
      instruction,
      needs: [],
      users: [],
      unmet: 0,
      unserved: 0,
      isLoad: false,
      done: false,
    };
    nodes.set(instruction, node);
    return node;
  };
  const link = (user: Node, need: Node): void => {
    if (user.needs.includes(need)) return;
    user.unmet = user.needs.push(need);
    need.unserved = need.users.push(user);
  };
  for (const store of stores) nodeOf(store);
  for (const node of nodes.values()) {
    const { instruction } = node;
    for (const input of instruction.inputs) link(node, nodeOf(input));
    if ('at' in instruction && instruction.at.indirect) link(node, nodeOf(instruction.at.indirect));
  }
  return nodes;
}
