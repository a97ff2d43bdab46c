/** Where there are no files to read, as in a browser, each kernel is generated when it is first needed. */
export function prebuiltKernels(_library: string): (key: string) => Uint8Array<ArrayBuffer> | undefined {
  return () => undefined;
}
