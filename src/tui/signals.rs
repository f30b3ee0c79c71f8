//! The signals that ask a program to end.

use std::ffi::c_int;

/// A hang-up, unless the user has asked to outlive the terminal, as with `nohup`.
#[cfg(unix)]
pub fn hang_up() -> Option<c_int> {
    use signal_hook::consts::SIGHUP;
    use std::io::{IsTerminal, stderr};
    // Only Linux tells safe code what is ignored. Elsewhere `nohup` shows by its redirection.
    let ignored = std::fs::read_to_string("/proc/self/status").ok().and_then(|status| {
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u64::from_str_radix(mask.trim(), 16).ok()
    });
    let is_ignored = ignored.map_or(!stderr().is_terminal(), |mask| mask >> (SIGHUP - 1) & 1 == 1);
    (!is_ignored).then_some(SIGHUP)
}

#[cfg(not(unix))]
pub fn hang_up() -> Option<c_int> {
    None
}
