/** With STEAMLOSS_NO_SKIPS set, as in CI, a skipped test fails the run. */
export default class NoSkips {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    for (const test of skipped) console.error(`Skipped: ${test.fullName}`);
    if (skipped.length > 0 && process.env.STEAMLOSS_NO_SKIPS) process.exitCode = 1;
  }
}
