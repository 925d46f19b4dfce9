//! The `rowcall` program.

fn main() -> std::process::ExitCode {
    rowcall::cli::main()
}
