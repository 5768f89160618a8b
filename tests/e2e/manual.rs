//! The examples in `docs/language.md` and `docs/sheets.md`. Each program is saved as `prog.l3`, and the commands that follow it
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

/// A block whose fence names a file is saved as that. What `theorems` counts depends on the machine, so only its verdicts are compared.
#[test]
fn the_page_on_sheets_is_true() {
    let (page, folder) = (fs::read_to_string(repository("docs/sheets.md")).unwrap(), Folder::new());
    for (fence, text) in page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        if let Some((_, name)) = fence.split_once(' ') {
            folder.write(name, text);
            continue;
        }
        let (command, expected) = text.strip_prefix("$ l3 ").unwrap().split_once('\n').unwrap();
        let is_clean = command.starts_with("theorems") && !expected.contains(" fails");
        let ran =
            folder.shell(&format!("$L3 {command} {} 2>&1", if is_clean { "--seconds 0.2" } else { "" }));
        if command.starts_with("theorems") {
            assert_eq!(ran.status, Some(i32::from(!is_clean)), "{ran:?}");
            assert!(
                expected.lines().filter(|line| line.contains(" fails")).all(|line| ran.stdout.contains(line))
            );
        } else {
            assert_eq!(ran.stdout, expected, "{command}");
        }
    }
}
