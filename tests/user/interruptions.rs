//! A signal in the middle of an export leaves no file and no process behind.
#![cfg(target_os = "linux")]

use crate::desk::{Desk, PATIENCE};
use crate::pty::{CLEAR, Terminal};
use std::time::{Duration, Instant};

/// It starts a child, notes both process numbers, and never ends.
const ENDLESS: &str = "#!/bin/sh\nPATH=/usr/bin:/bin\nsleep 600 &\necho $$ $! > \"$DESK/new\"\n\
                       mv \"$DESK/new\" \"$DESK/pids\"\nwait\n";

/// Runs `arguments` in the folder `out`, where the only typesetter is an endless one.
fn exporting(desk: &Desk, typesetter: &str, arguments: &str) -> Terminal {
    desk.shell("mkdir out tmp tools").exits(0);
    desk.write(&format!("tools/{typesetter}"), ENDLESS).write("out/a.pdf", "precious");
    // The tests themselves may have been started with these signals ignored.
    let line = format!(
        "chmod +x tools/*; export DESK=$PWD TMPDIR=$PWD/tmp; cd out; \
         exec env --default-signal=INT,HUP PATH=$DESK/tools \"$0\" {arguments}"
    );
    Terminal::shell(desk, &line)
}

#[track_caller]
fn eventually(what: &str, holds: impl Fn() -> bool) {
    let deadline = Instant::now() + PATIENCE / 6;
    while !holds() {
        assert!(Instant::now() < deadline, "{what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn has_ended(id: &str) -> bool {
    std::fs::read_to_string(format!("/proc/{id}/stat")).map_or(true, |stat| stat.contains(") Z "))
}

#[track_caller]
fn assert_nothing_is_left(desk: &Desk, terminal: &Terminal) {
    eventually("premise is still running", || has_ended(&terminal.id().to_string()));
    assert_eq!(desk.shell("find out tmp -mindepth 1").out, "out/a.pdf\n");
    assert_eq!(desk.read("out/a.pdf"), "precious");
    let ids = std::fs::read_to_string(desk.path("pids")).unwrap_or_default();
    eventually("the typesetter is still running", || ids.split_whitespace().all(has_ended));
}

#[test]
fn a_signal_ends_the_typesetter_and_removes_its_files() {
    for typesetter in ["typst", "pdflatex"] {
        for (signal, output) in [
            (None, "-o a.pdf"),
            (Some("TERM"), "-o a.pdf"),
            (Some("HUP"), "-o b.pdf"),
            (Some("TERM"), "--format pdf >/dev/null"),
        ] {
            let desk = Desk::new();
            let mut terminal = exporting(&desk, typesetter, &format!("derive first {output}"));
            eventually("the typesetter has not started", || desk.path("pids").exists());
            match signal {
                Some(name) => _ = desk.shell(&format!("kill -{name} {}", terminal.id())).exits(0),
                None => _ = terminal.press("\x03"),
            }
            assert_nothing_is_left(&desk, &terminal);
        }
    }
}

#[test]
fn ctrl_c_removes_a_half_written_file() {
    let desk = Desk::new();
    let long = "trace -e 'x := 0; while true do x := x + 1' --trees --max-steps 2000000 -o b.txt";
    let mut terminal = exporting(&desk, "typst", long);
    eventually("there is no draft", || desk.shell("ls -A out").out.contains(".premise-"));
    terminal.press("\x03");
    assert_nothing_is_left(&desk, &terminal);
}

#[test]
fn a_signal_ends_an_export_from_the_stepper() {
    let desk = Desk::new();
    let mut terminal = exporting(&desk, "pdflatex", "first");
    terminal.shows("step 0").press(&format!("x{CLEAR}b.pdf\r"));
    eventually("the typesetter has not started", || desk.path("pids").exists());
    desk.shell(&format!("kill {}", terminal.id())).exits(0);
    assert_nothing_is_left(&desk, &terminal);
    terminal.ends(0);
}
