fn main() -> std::process::ExitCode {
    premise::command_line()
}
