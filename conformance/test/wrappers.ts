// Backends made by wrapping a real one.

/** `rewrite` changes the IR before it is compiled; `around` gives methods that replace the program's own. */
export function wrapped(backend, { rewrite = (plan) => plan, around = (_program, _plan) => ({}), capabilities = {} }) {
  return {
    name: `wrapped ${backend.name}`,
    capabilities: { ...backend.capabilities, ...capabilities },
    open() {
      const device = backend.open();
      return {
        description: device.description,
        target: (arithmetic) => device.target(arithmetic),
        compile(plan, settings) {
          const program = device.compile(rewrite(plan), settings);
          return {
            run: (operands) => program.run(operands),
            resident: (port) => program.resident(port),
            describe: () => program.describe(),
            dispose: () => program.dispose(),
            ...around(program, plan),
          };
        },
      };
    },
  };
}

/** Hands `run` the memory of the first input and the last output, and a function that does the real transform. */
export function withRun(backend, makeRun) {
  const around = (program, plan) => {
    const run = makeRun(plan);
    const memoryOf = (operand) => operand.view ?? operand;
    return { run: (operands) => run(memoryOf(operands[0]), memoryOf(operands.at(-1)), () => program.run(operands)) };
  };
  return wrapped(backend, { around });
}

/** Like a GPU: f32 only, no views, and all work done later, in the order that it was asked for. */
export function queued(backend) {
  const later = (work) => new Promise((resolve) => setImmediate(resolve)).then(work);
  const around = (program) => ({
    run(operands) {
      const unwrapped = operands.map((operand) => operand.hidden ?? operand);
      return later(() => program.run(unwrapped));
    },
    resident(port) {
      const hidden = program.resident(port);
      return { hidden, write: (source) => later(() => hidden.write(source)), read: () => later(() => hidden.read()) };
    },
  });
  const inner = wrapped(backend, { around, capabilities: { synchronous: false, precisions: ['f32'], strategies: [] } });
  return {
    ...inner,
    async open() {
      const device = inner.open();
      return { ...device, compile: (plan, settings) => later(() => device.compile(plan, settings)) };
    },
  };
}

/** A copy of the IR with each root replaced. Whatever holds no root keeps its identity, as loops and buffers must. */
export function replaceRoots(plan, replace) {
  const copies = new Map();
  const visit = (node) => {
    if (typeof node !== 'object' || node === null) return node;
    if (!copies.has(node)) copies.set(node, node.op === 'root' ? replace(node) : visitParts(node));
    return copies.get(node);
  };
  const visitParts = (node) => {
    const parts = Object.entries(node).map(([key, part]) => [key, visit(part)]);
    if (parts.every(([key, part]) => part === node[key])) return node;
    return Array.isArray(node) ? parts.map(([, part]) => part) : Object.fromEntries(parts);
  };
  return visit(plan);
}
