//! No input makes the binary panic, so this test runs itself in a pty and panics there.

use portable_pty::{CommandBuilder, PtySize, native_pty_system};
use std::io::Read;

#[test]
fn a_panic_restores_the_terminal() {
    if std::env::var_os("PANIC_IN_PTY").is_some() {
        _ = crate::tui::terminal::borrowed(|terminal| {
            terminal.hide_cursor()?;
            panic!("on purpose")
        });
    }
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_restores_the_terminal", "--nocapture"]);
    command.env("PANIC_IN_PTY", "1");
    command.env("RUST_BACKTRACE", "0");
    let mut child = pty.slave.spawn_command(command).unwrap();
    drop(pty.slave);
    let (mut bytes, mut parser) = (Vec::new(), vt100::Parser::default());
    _ = pty.master.try_clone_reader().unwrap().read_to_end(&mut bytes);
    assert!(!child.wait().unwrap().success());
    parser.process(&bytes);
    let screen = parser.screen();
    assert!(String::from_utf8_lossy(&bytes).contains("\x1b[?1049h"), "it never took the screen");
    assert!(screen.contents().contains("on purpose"), "{}", screen.contents());
    assert!(!screen.alternate_screen() && !screen.hide_cursor());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    assert!(format!("{:?}", pty.master.get_termios().unwrap().local_flags).contains("ICANON"));
}
