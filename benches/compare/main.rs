//! `cargo bench` prints the tables of docs/performance.md. It needs maude, racket and GNU time,
//! and for the playground what `tests/user/playground.rs` needs.
//! `cargo bench -- WORD` runs only the workloads whose names hold that word.

#[allow(dead_code)]
#[path = "../../tests/user/desk.rs"]
mod desk;
mod latency;
mod measure;
mod notation;
#[allow(dead_code)]
#[path = "../../tests/user/planted.rs"]
mod planted;
mod playground;
mod practice;
#[allow(dead_code)]
#[path = "../../tests/user/pty.rs"]
mod pty;
mod workloads;

use desk::Desk;

fn main() {
    let word = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let desk = Desk::new();
    println!("| Workload | Size | Work | premise | Peer | Peer's work | Peer's cost | Ratio |");
    println!("| --- | --: | --: | --: | --- | --: | --: | --: |");
    for workload in workloads::ALL.iter().filter(|workload| workload.name.contains(&word)) {
        for size in workload.sizes {
            let (own, peer) = ((workload.premise)(&desk, size), (workload.peer)(&desk, size));
            let (work, ratio) = (own.work, own.rate() / peer.rate());
            let their_work = if peer.work == work { "same".into() } else { peer.work.to_string() };
            println!(
                "| {} | {size} | {work} | {own} | {} | {their_work} | {peer} | {ratio:.1} |",
                workload.name, workload.peer_name
            );
        }
    }
    if "notation".contains(&word) {
        println!();
        notation::report(&desk);
    }
    if "answers".contains(&word) {
        println!();
        practice::answers(&desk);
    }
    if "bugs".contains(&word) {
        println!();
        practice::bugs(&desk);
    }
    if "latency".contains(&word) {
        println!();
        latency::report(&desk);
    }
    if "playground".contains(&word) {
        println!();
        playground::report(&desk);
    }
}
