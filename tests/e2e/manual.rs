//! The examples in `docs/language.md`. Each program is saved as `prog.l3`, and the commands that follow it
//! must print what the page shows, errors included.

use std::fs;

use crate::support::{Folder, repository};

#[test]
fn the_language_manual_is_true() {
    let page = fs::read_to_string(repository("docs/language.md")).unwrap();
    let blocks: Vec<_> =
        page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
    for (index, (_, program)) in blocks.iter().enumerate().filter(|(_, (language, _))| *language == "l3") {
        let (language, transcript) = blocks[index + 1];
        assert_eq!(language, "console", "nothing runs this example:\n{program}");
        let folder = Folder::with("prog.l3", program);
        for exchange in transcript.trim_start_matches("$ ").trim_end().split("\n$ ") {
            let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
            // `explore` puts its counts on standard error, and the page leaves them out.
            let errors = if command.contains("explore") { "" } else { " 2>&1" };
            let ran = folder.shell(&(command.replacen("l3 ", "$L3 ", 1) + errors));
            assert_eq!(ran.stdout.trim_end(), expected, "{command}, for\n{program}");
        }
    }
}
