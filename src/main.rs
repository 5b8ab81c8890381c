//! The `parsescope` command.

fn main() -> std::process::ExitCode {
    parsescope::run()
}
