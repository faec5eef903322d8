import { fileURLToPath } from "node:url";
import { defaultExclude, defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));
const all = ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"];
/** Files that replace a module, and so need a worker to themselves. */
const mocking = ["packages/qp-backends/test/backends/input.test.ts"];

export default defineConfig({
  resolve: {
    // Tests read the sources: @tree-admm/a/b is packages/a/src/b/index.ts.
    alias: [{ find: /^@tree-admm\/([^/]+)(\/.+)?$/, replacement: `${packages}/$1/src$2/index.ts` }],
  },
  test: {
    projects: [
      // Importing the sources takes a second, so a worker keeps them from one file to the next.
      {
        extends: true,
        test: { name: "shared", include: all, exclude: [...defaultExclude, ...mocking], isolate: false },
      },
      { extends: true, test: { name: "isolated", include: mocking } },
    ],
    restoreMocks: true,
    // By default one core is left idle, which on two cores doubles the time.
    maxWorkers: "100%",
    // A guard against hangs, not a measure of speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
