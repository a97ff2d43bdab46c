/** True if the name that a GPU reports belongs to a software driver, which runs on the CPU. */
export function namesSoftwareDriver(name: string): boolean {
  return /swiftshader|llvmpipe|lavapipe|softpipe|software|basic render/i.test(name);
}
