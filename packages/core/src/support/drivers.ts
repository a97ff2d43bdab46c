/** Whether a GPU's own name for itself is that of a CPU imitating one. */
export function namesSoftwareDriver(name: string): boolean {
  return /swiftshader|llvmpipe|lavapipe|softpipe|software|basic render/i.test(name);
}
