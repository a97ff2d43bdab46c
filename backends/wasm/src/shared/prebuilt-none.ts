/** Gives the module of the kernel with a key, if the build has made one. */
export type PrebuiltKernels = (key: string) => Uint8Array<ArrayBuffer> | undefined;

/** Where there are no files to read, as in a browser, each kernel is generated when it is first needed. */
export function prebuiltKernels(_library: string): PrebuiltKernels {
  return () => undefined;
}
