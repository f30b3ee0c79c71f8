//! `premise step`, which is also plain `premise`.

use super::args::{Step, Trace};
use super::{Console, Status, trace::trace};

pub fn step(args: Step, console: &mut Console) -> anyhow::Result<Status> {
    trace(&Trace { input: args.input, trees: false, steps: None }, console)
}
