// For omnifft's own bench, report and tests, which need a device on the adapter that the backend would choose, and
// the backend without some of its optimisations.
export { requestAdapter } from '#adapter';
export { openDevice } from './device.js';
export { webgpuAsOnHardware } from './hardware-dataflow.js';
export { OPTIMISATIONS, type Optimisation } from './optimisations.js';
