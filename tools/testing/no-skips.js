/** A reporter that fails the run if a test skipped for want of a peer or of data. */
export const noSkips = {
  onTestRunEnd(modules) {
    const tests = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    for (const note of new Set(tests.flatMap((test) => test.result().note ?? []))) {
      console.error(`HALL_TEST_ALL is set, but ${note}`);
      process.exitCode = 1;
    }
  },
};
