/** Everything that a shape leaves open, for one call of a kernel: two loops over the shape's streams. */
export interface Frame {
  readonly outerCount: number;
  readonly innerCount: number;
  /** The program's arrays, by slot. */
  readonly storage: readonly Float64Array[];
  /** These four have an entry for each stream. */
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
  /** The same for streams that all lie in the workspace. Only the commonest shapes are printed in this form too. */
  readonly inWorkspace?: Kernel;
}

/** The kernels that the build printed, by the key of their shape. */
export type Kernels = Readonly<Record<string, PrintedKernel | undefined>>;
