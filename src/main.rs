//! The `inkalike` program.

fn main() -> std::process::ExitCode {
    inkalike::main()
}
