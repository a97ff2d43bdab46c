/** A phase as workers take it from the queue: in batches of `fewest` to `most` items. */
export interface QueuedPhase {
  readonly routine: number;
  readonly first: number;
  readonly count: number;
  readonly fewest: number;
  readonly most: number;
}

/** What a worker is given of a plan, once. */
export interface Compiled {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly phases: readonly QueuedPhase[];
}

/** A routine's items from `first` up to `end`, with the running thread's private scratch and the run's addresses. */
export type Entry = (routine: number, first: number, end: number, privateAt: number, ...addresses: number[]) => void;

/** Makes a worker one of a team, for a run and for any that follow soon after. */
export interface RunOrder {
  readonly plan: number;
  readonly compiled?: Compiled;
  /** Shared by the team, and laid out as `words` says. */
  readonly control: Int32Array;
  readonly words: ControlWords;
  readonly rank: number;
  readonly workers: number;
  /** How long to wait for another run before answering. */
  readonly lingerMs: number;
}

/** Positions in `control`. Word 0 is the current phase, or −1 to stop. */
export interface ControlWords {
  /** Counts finished runs, for the calling thread to wait on. */
  readonly finished: number;
  readonly plan: number;
  /** The run's addresses, up to `privateAts`. */
  readonly addresses: number;
  /** These two have a word for each worker. A state is 0, or 1 while it may hold items, 2 between runs, 3 once gone. */
  readonly privateAts: number;
  readonly states: number;
  /** For each phase: the items done, and then the items taken from each worker's stretch. */
  readonly counters: number;
}

export interface ForgetOrder {
  readonly forget: number;
  /**
   * If a memory was let go with the plan, how much to allocate and drop. V8 does not count shared memory when it
   * decides to collect garbage, so it would keep any number of dead ones. It counts an ordinary buffer, even untouched.
   */
  readonly ballastBytes: number;
}

export type Order = RunOrder | ForgetOrder;

export interface WorkerState {
  plans?: Map<number, { readonly run: Entry; readonly phases: readonly QueuedPhase[] }>;
  ballast?: ArrayBuffer;
  /** Stays set if an order throws. The pool then counts this worker as dead, so it must do nothing more. */
  busy?: boolean;
}

/**
 * All that a worker does. Its text is the worker's script, so that a bundled application needs no second file. It must
 * therefore use nothing from outside itself, nor anything for which a bundler adds a helper, such as an inner function.
 */
export function serve(state: WorkerState, order: Order): void {
  if (state.busy) throw new Error('an earlier order failed');
  state.plans ??= new Map();
  if ('forget' in order) {
    state.plans.delete(order.forget);
    state.ballast = new ArrayBuffer(order.ballastBytes);
    state.ballast = undefined;
    return;
  }

  state.busy = true;
  const { compiled, control, words, workers } = order;
  if (compiled) {
    const { exports } = new WebAssembly.Instance(compiled.module, { env: { memory: compiled.memory } });
    state.plans.set(order.plan, { run: exports.run as Entry, phases: compiled.phases });
  }
  const own = words.states + order.rank;
  const last = words.states + workers - 1;

  do {
    // The calling thread leaves the last worker asleep, until its own core is free for it.
    if (Atomics.load(control, last) === 0) Atomics.notify(control, last);
    const plan = state.plans.get(Atomics.load(control, words.plan));
    if (!plan) throw new Error(`plan ${control[words.plan]} never arrived`);
    const addresses = Array.from(control.subarray(words.addresses, words.privateAts));
    const call = [0, 0, 0, control[words.privateAts + order.rank]].concat(addresses) as Parameters<Entry>;
    let finishedLast = false;

    for (let at = Atomics.load(control, 0); at >= 0 && at < plan.phases.length; at = Atomics.load(control, 0)) {
      const { routine, first, count, fewest, most } = plan.phases[at];
      const done = words.counters + (1 + workers) * at;
      Atomics.store(control, own, 1);
      // Each worker starts on a stretch of its own, whose data its cache may still hold, and then helps the others.
      for (let tried = 0; tried < workers && Atomics.load(control, 0) === at; ) {
        const owner = (order.rank + tried) % workers;
        const from = Math.floor((count * owner) / workers);
        const length = Math.floor((count * (owner + 1)) / workers) - from;
        // Batches shrink as the stretch goes on, so that the workers finish together.
        const size = Math.max(fewest, Math.min(most, (length - Atomics.load(control, done + 1 + owner)) >> 2));
        const start = Atomics.add(control, done + 1 + owner, size);
        const items = Math.min(size, length - start);
        if (items <= 0) {
          tried++;
          continue;
        }
        call[0] = routine;
        call[1] = first + from + start;
        call[2] = first + from + start + items;
        plan.run.apply(undefined, call);
        if (Atomics.add(control, done, items) + items < count) continue;
        Atomics.compareExchange(control, 0, at, at + 1);
        Atomics.notify(control, 0);
        finishedLast = at === plan.phases.length - 1;
      }
      Atomics.store(control, own, 0);
      if (at === plan.phases.length - 1) break;

      // The others are within an item of the end, which is usually sooner than a sleeper would wake.
      for (let spins = 50000; spins > 0 && Atomics.load(control, 0) === at; ) spins--;
      Atomics.wait(control, 0, at);
    }

    Atomics.store(control, own, 2);
    if (finishedLast) {
      Atomics.add(control, words.finished, 1);
      Atomics.notify(control, words.finished);
    }
    if (Atomics.load(control, 0) >= 0) Atomics.wait(control, own, 2, order.lingerMs);
  } while (Atomics.compareExchange(control, own, 2, 3) === 0);
  state.busy = false;
}
