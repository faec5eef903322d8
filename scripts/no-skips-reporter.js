/** A vitest reporter for CI, where a skipped test, such as one that lacks its server or browser, is a failure. */
export default class NoSkipsReporter {
  onTestRunEnd(modules) {
    for (const test of modules.flatMap((module) => [...module.children.allTests("skipped")])) {
      console.error(`skipped, which CI does not allow: ${test.module.moduleId}: ${test.fullName}`);
      process.exitCode = 1;
    }
  }
}
