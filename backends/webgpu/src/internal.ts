// For omnifft's own bench and tests, which need a device on the adapter that the backend would choose.
export { requestAdapter } from '#adapter';
