//! For tests of what belongs to the whole process, which the tests beside them would disturb.

use std::env;
use std::process::Command;

const IS_ALONE: &str = "REMAP_TEST_IS_ALONE";

/// Runs `body` in a new process that has no other test. `name` is the calling test's, with its modules.
pub fn in_own_process(name: &str, body: impl FnOnce()) {
    if env::var_os(IS_ALONE).is_some() {
        return body();
    }
    let mut command = Command::new(env::current_exe().unwrap());
    // With more threads the harness wakes after a minute to report a slow test, and allocates.
    command.args(["--exact", name, "--show-output", "--test-threads=1"]);
    let output = command.env(IS_ALONE, "yes").output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    print!("{report}{}", String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && report.contains("ok. 1 passed"), "{name} did not pass on its own");
}
