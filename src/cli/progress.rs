//! A spinner on standard error for work that lasts over a second.

use indicatif::{HumanCount, ProgressBar};
use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

/// Dropping it clears the line.
pub struct Progress {
    count: Arc<AtomicU64>,
    spinner: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start(activity: &'static str, unit: &'static str) -> Progress {
        let count = Arc::new(AtomicU64::new(0));
        let spinner = (std::io::stderr().is_terminal() && !is_dumb()).then(|| {
            let ((stop, stopped), count) = (mpsc::channel(), count.clone());
            let spin = move || {
                let (bar, mut wait) = (ProgressBar::new_spinner(), Duration::from_secs(1));
                while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    wait = Duration::from_millis(100);
                    bar.set_message(match count.load(Ordering::Relaxed) {
                        0 => activity.to_string(),
                        count => format!("{activity}: {} {unit}", HumanCount(count)),
                    });
                    bar.tick();
                }
                bar.finish_and_clear();
            };
            (stop, std::thread::spawn(spin))
        });
        Progress { count, spinner }
    }

    /// Runs `work`, which reports how far it has got.
    pub fn during<T>(
        activity: &'static str,
        unit: &'static str,
        work: impl FnOnce(&mut dyn FnMut(u64)) -> T,
    ) -> T {
        let progress = Progress::start(activity, unit);
        work(&mut |count| progress.count.store(count, Ordering::Relaxed))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.spinner.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

/// Whether the terminal can only print lines, as in an editor's shell.
pub fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|term| term == "dumb")
}
