//! The playground in Chromium. The tests themselves are in `web/tests`.

use crate::desk::{BINARY, project};
use std::process::Command;

#[test]
#[ignore = "needs Chromium, Node, `web/build` and `npm ci` in web/"]
fn the_page_works_and_agrees_with_the_binary() {
    let files = std::fs::read_dir(project("web/tests")).unwrap().map(|entry| entry.unwrap().path());
    let tests = Vec::from_iter(files.filter(|path| path.to_string_lossy().ends_with(".test.mjs")));
    assert!(!tests.is_empty());
    let mut node = Command::new("node");
    node.args(["--test", "--test-reporter=spec"]).args(tests).env("PREMISE", BINARY);
    let output = node.output().expect("node is on the PATH");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}
