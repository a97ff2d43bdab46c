/**
 * The arguments of one call of a kernel, which runs two nested loops: the sizes, strides and constants that its `Shape`
 * leaves out.
 */
export interface Frame {
  readonly outerCount: number;
  readonly innerCount: number;
  /** The program's arrays, by slot. */
  readonly storage: readonly Float64Array[];
  /** `slots`, `starts`, `outerSteps` and `innerSteps` each have an entry for every stream. */
  readonly slots: Int32Array;
  readonly starts: Int32Array;
  readonly outerSteps: Int32Array;
  readonly innerSteps: Int32Array;
  readonly integers: Int32Array;
  readonly constants: Float64Array;
}

export type Kernel = (frame: Frame) => void;

export interface PrintedKernel {
  readonly anywhere: Kernel;
  /**
   * A faster form for streams that all lie in the workspace. Only the commonest shapes are printed in this form too.
   */
  readonly inWorkspace?: Kernel;
}

/** The kernels that the build printed, by the key of their shape. */
export type Kernels = Readonly<Record<string, PrintedKernel | undefined>>;
