import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: [
      '{packages,backends}/*/test/**/*.test.ts',
      '{conformance,bench,report}/test/**/*.test.ts',
      'test/**/*.test.ts',
    ],
    // Built packages load as users load them: Vite's module wrapper would slow their inner loops severalfold.
    server: { deps: { external: [/\/dist\//] } },
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
