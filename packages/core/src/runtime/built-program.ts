import type { Backend, Program } from '../contract/backend.js';
import type { Port } from '../ir/nodes.js';
import type { PlannerOptions } from '../planner/chooser.js';

/** How the backend came to be chosen, and what follows from that for its plan. */
export interface BackendChoice {
  /** Ends the first line of `explain()`. */
  readonly why: string;
  /** Further lines for `explain()`, on the candidates and the measurements. */
  readonly notes?: readonly string[];
  /** As in `Settings`. */
  readonly cachedOnly?: boolean;
  /** The caller did not name the backend, so another backend's buffer must serve as a host array if it has a view. */
  readonly takesAnyView?: boolean;
  /** Another backend may have to take over a run, so a run in place that fails must put its input back. */
  readonly restoresInput?: boolean;
}

/** What planning gives. A function runs the program as it is, and a `CompiledPlan` puts a caller's checks round it. */
export interface BuiltProgram {
  readonly program: Program;
  /** The backend whose buffers the program takes. */
  readonly backend: Backend;
  /** What `plan.backend` gives. For a program in chunks it names every backend that takes a share. */
  readonly backendName: string;
  readonly choice: BackendChoice;
  /** Absent for a program in chunks, which has many IRs. */
  readonly whole?: {
    /** The description of its device. */
    readonly device: string;
    /** With this, `explain()` drafts the IR again. Keeping the IR would keep its tables, and double a plan's memory. */
    readonly planner: PlannerOptions;
    readonly inputs: readonly Port[];
  };
}
