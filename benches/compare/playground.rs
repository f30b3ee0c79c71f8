//! How long a user of the playground waits, beside the HTML export of the same run.

use crate::desk::{Desk, project};

pub fn report(desk: &Desk) {
    desk.premise(&["trace", "sum", "-o", "sum.html"]).exits(0);
    let script = project("web/tests/waits.mjs");
    print!("{}", desk.run("node", &[script.to_str().unwrap(), "sum.html"]).exits(0));
}
