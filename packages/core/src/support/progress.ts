/** How far a piece of long work has come. Within one task `done` never falls, and the last report has `done === total`. */
export interface Progress {
  /** 'measure' while a plan is tuned, and 'run' during a run that goes piece by piece. */
  readonly task: 'measure' | 'run';
  readonly done: number;
  readonly total: number;
  /** For people: what is being worked on. */
  readonly detail?: string;
}
