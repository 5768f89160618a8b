//! The command line itself: help, completions and wrong usage.

use crate::support::l3;

fn commands() -> Vec<String> {
    let help = l3(&["--help"]).exits(0).stdout;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect()
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let commands = commands();
    assert!(commands.iter().any(|command| command == "check"), "{commands:?}");
    for command in commands {
        let help = l3(&[&command, "--help"]).exits(0).stdout;
        let (_, examples) = help.split_once("Example").unwrap_or_else(|| panic!("no example in {help}"));
        assert!(examples.contains(&format!("l3 {command}")), "{help}");
    }
}
