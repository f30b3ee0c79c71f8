//! `premise graph`

use super::progress::Progress;
use super::status::leave;
use super::{Console, Status, args::Input};
use crate::engine::Graph;
use crate::model::limits;
use crate::render::{Report, Subject};

pub fn graph(input: &Input, console: &mut Console) -> anyhow::Result<Status> {
    let target = console.target(Subject::Graph, "graph")?;
    let loaded = console.load(input)?;
    loaded.require_steps()?;
    let most = console.most(limits::GRAPH_NODES as u64).map(|most| most as usize);
    let graph = Progress::during("exploring", "configurations", |progress| {
        Graph::explore(&loaded.rules, &loaded.start, most, progress)
    });
    console.show(Report::Graph(&graph), &target, &loaded)?;
    let status = if graph.limit.is_none() { Status::Good } else { Status::Unknown };
    leave(graph);
    Ok(status)
}
