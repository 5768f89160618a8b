fn main() -> std::process::ExitCode {
    l3::main()
}
