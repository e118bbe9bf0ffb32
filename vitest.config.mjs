import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{editor,package,torture}/**'],
          // The files of one process share their modules, so the emulator is loaded and optimised once.
          isolate: false,
          testTimeout: 60_000,
        },
      },
      { test: { name: 'package', include: ['test/package/*.test.ts'], testTimeout: 400_000 } },
      { test: { name: 'torture', include: ['test/torture/*.test.ts'], testTimeout: 120_000 } },
      {
        test: {
          name: 'editor',
          include: ['test/editor/*.test.ts'],
          fileParallelism: false,
          // The tests tell one story, so those after a failure would only wait for their time-outs.
          bail: 1,
          testTimeout: 120_000,
          hookTimeout: 400_000,
          expect: { poll: { timeout: 30_000 } },
        },
      },
    ],
  },
});
