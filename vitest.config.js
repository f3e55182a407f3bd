import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/cluster/**'],
    testTimeout: 180_000,
    // The default keeps a core free, which on two is half the machine.
    maxWorkers: availableParallelism(),
  },
});
