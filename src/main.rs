//! Arguments in, exit code out.

fn main() -> std::process::ExitCode {
    shadelight::run_command_line()
}
