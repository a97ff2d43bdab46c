// For omnifft's command line. It may change in any release.
export { kindsOf } from '@omnifft/core/internal';
