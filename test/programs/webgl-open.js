import { webgl } from '@omnifft/webgl';

/** Opens the ready backend in a program that has not imported gpu.js itself. */
export default function main() {
  return webgl.open().then(
    ({ description }) => description,
    ({ code, message }) => `${code}: ${message}`,
  );
}
