//! What every page has: a title with buttons beside it, a view that scrolls, and a panel with the source.

use std::io::{self, Write};

use crate::render::markup::{Escaped, Lines};
use crate::render::notation::Phrase;
use crate::source::Source;

pub struct Frame<'a> {
    /// The class of the body.
    pub kind: &'a str,
    pub title: &'a str,
    pub source: &'a Source,
    pub buttons: &'a [&'a str],
    pub hint: &'a str,
    pub script: &'a str,
}

pub const ZOOM: &str = "<span class=\"group\"><button id=\"smaller\" aria-label=\"Zoom out\">−</button>\
    <button id=\"whole\" title=\"Show it all\">Fit</button><button id=\"larger\" aria-label=\"Zoom in\">+</button></span>";

/// Where a term is broken, in columns. A narrower window breaks it again.
pub const LONGEST_LINE: usize = 96;
const PANEL_WIDTH: usize = 44;

pub fn can_show(letter: char) -> bool {
    !letter.is_control()
}

impl Frame<'_> {
    /// Everything up to the content of the view.
    pub fn begin(&self, output: &mut dyn Write) -> io::Result<()> {
        let Self { kind, title, .. } = self;
        let (name, buttons) = (Escaped(self.source.name()), self.buttons.concat());
        let style = [include_str!("../page/style.css"), include_str!("../page/viewer.css")].concat();
        writeln!(
            output,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{title}: {name}</title>\n\
             <style>\n{style}</style>\n</head>\n<body class=\"{kind}\">\n\
             <header><h1>{title} <small>{name}</small></h1><nav>{buttons}</nav></header>\n\
             <main id=\"view\" tabindex=\"0\">"
        )
    }

    /// `notes` writes the sections of the panel that come before the source.
    pub fn end(
        &self,
        output: &mut dyn Write,
        notes: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        writeln!(output, "</main>\n<aside tabindex=\"0\">")?;
        notes(output)?;
        let (text, Self { hint, script, .. }) = (Escaped(self.source.text()), self);
        writeln!(
            output,
            "<section><h2>Source</h2><pre id=\"source\" tabindex=\"0\">\n{text}</pre><p class=\"hint\">{hint}</p></section>\n\
             </aside>\n<script>\n{script}</script>\n</body>\n</html>"
        )
    }
}

/// What the nicknames stand for, in a panel at the side.
pub fn definitions(definitions: Vec<Phrase>, output: &mut dyn Write) -> io::Result<()> {
    let fitted = definitions.into_iter().map(|it| it.showing_only(can_show).lay_out(PANEL_WIDTH));
    section("Where", "equations", &Vec::from_iter(fitted), output)
}

/// A section of the panel, unless it would be empty.
pub fn section(heading: &str, class: &str, notes: &[Vec<Phrase>], output: &mut dyn Write) -> io::Result<()> {
    if notes.is_empty() {
        return Ok(());
    }
    writeln!(output, "<section><h2>{heading}</h2><ul class=\"{class}\" tabindex=\"0\">")?;
    notes.iter().try_for_each(|lines| writeln!(output, "<li class=\"lines\">{}</li>", Lines(lines)))?;
    writeln!(output, "</ul></section>")
}
