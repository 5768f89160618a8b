//! The state graph as an SVG picture, which takes its colours from the page around it.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::{self, Write};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::labels::Labeller;
use super::layers::{self, Arrow, Link, Rectangle, Size};
use super::narrator::{Caption, Narrator};
use super::report::Report;
use crate::explore::graph::{Graph, StateId, StateKind};
use crate::render::markup::{Escaped, Marks, Svg};
use crate::render::notation::Phrase;

const THREAD_COLOURS: usize = 5;

/// The size of a character, and the room around the text, in pixels. The style sheet sets the fonts to match.
struct Font {
    letter: Size,
    padding: Size,
}

const STATE: Font =
    Font { letter: Size { width: 7.9, height: 18.0 }, padding: Size { width: 12.0, height: 7.0 } };
const EDGE: Font =
    Font { letter: Size { width: 7.3, height: 16.0 }, padding: Size { width: 5.0, height: 2.0 } };

pub struct Painter<'a, N: Narrator> {
    graph: &'a Graph<N::Label, N::Step>,
    labeller: Labeller<'a, N>,
    /// A state reads the same in each picture that it is in.
    labels: FxHashMap<StateId, Vec<Phrase>>,
}

impl<'a, N: Narrator> Painter<'a, N> {
    pub fn new(report: &'a Report<'a, N>) -> Self {
        Self { graph: report.graph, labeller: Labeller::new(&report.narrator), labels: FxHashMap::default() }
    }

    /// Each thread that takes a step, with the class that colours it.
    pub fn threads(&self) -> Vec<(&str, String)> {
        let mut threads: Vec<_> =
            self.labeller.threads.iter().map(|it| (it.as_str(), self.class(it))).collect();
        threads.sort_by_key(|(thread, _)| thread.split('.').flat_map(str::parse::<u32>).collect::<Vec<_>>());
        threads
    }

    fn class(&self, thread: &str) -> String {
        format!("thread{}", self.labeller.colour(thread, THREAD_COLOURS))
    }

    /// These states, and the edges between them.
    pub fn draw(&mut self, states: &BTreeSet<StateId>, output: &mut dyn Write) -> io::Result<()> {
        let (graph, states) = (self.graph, IndexSet::<_>::from_iter(states.iter().copied()));
        let (mut boxes, mut edges, mut links) = (Vec::new(), Vec::new(), Vec::new());
        for (from, &id) in states.iter().enumerate() {
            let lines = self.labels.entry(id).or_insert_with(|| self.labeller.state(&graph.states[id]));
            boxes.push(STATE.around(lines.iter().map(Phrase::width)));
            for number in graph.leaving(id) {
                let Some(to) = states.get_index_of(&graph.edges[number].to) else { continue };
                let captions = self.labeller.edge(&graph.edges[number]);
                links.push(Link {
                    from,
                    to,
                    label: EDGE.around(captions.iter().map(|it| line_of(it).width())),
                });
                edges.push((number, captions));
            }
        }
        let layers = layers::lay_out(&boxes, &links);
        let Size { width, height } = layers.size;
        writeln!(output, "<svg width=\"{width:.0}\" height=\"{height:.0}\">")?;
        for ((number, captions), arrow) in edges.iter().zip(&layers.arrows) {
            self.draw_edge(*number, captions, arrow, output)?;
        }
        for (id, frame) in states.iter().zip(&layers.boxes) {
            self.draw_state(*id, frame, output)?;
        }
        writeln!(output, "</svg>")
    }

    fn draw_edge(
        &self,
        number: usize,
        captions: &[Caption],
        arrow: &Arrow,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let (edge, first) = (&self.graph.edges[number], captions.first());
        let (from, to, class) =
            (edge.from.raw(), edge.to.raw(), self.class(first.map_or("", |it| &it.thread)));
        let is_arrival =
            if self.graph.states[edge.to].arrival == Some(number) { " data-arrival" } else { "" };
        let marks = Marks(first.and_then(|caption| caption.span));
        write!(
            output,
            "<g class=\"edge {class}\" data-from=\"{from}\" data-to=\"{to}\"{is_arrival}{marks}>"
        )?;
        write!(output, "<path d=\"{}\"/><polygon points=\"{}\"/>", curve(arrow), tip(arrow))?;
        if !captions.is_empty() {
            write!(output, "{}", rectangle(&arrow.label, 4.0))?;
        }
        for (position, caption) in captions.iter().enumerate() {
            let (place, class) = (EDGE.place(&arrow.label, position, 0), self.class(&caption.thread));
            let (marks, line) = (Marks(caption.span), line_of(caption));
            write!(output, "<text class=\"{class}\" {place}{marks}>{}</text>", Escaped(&line))?;
        }
        writeln!(output, "</g>")
    }

    fn draw_state(&self, id: StateId, frame: &Rectangle, output: &mut dyn Write) -> io::Result<()> {
        let kind = &self.graph.states[id].kind;
        let (class, start) = (kind.name(), if id == 0 { " start" } else { "" });
        let shape = rectangle(frame, if matches!(kind, StateKind::Running(_)) { 6.0 } else { 16.0 });
        write!(
            output,
            "<g class=\"state {class}{start}\" data-state=\"{}\" tabindex=\"0\">{shape}",
            id.raw()
        )?;
        for (position, line) in self.labels[&id].iter().enumerate() {
            let (indent, line) = line.trimmed();
            write!(output, "<text {}>{}</text>", STATE.place(frame, position, indent), Svg(&line))?;
        }
        writeln!(output, "</g>")
    }
}

fn line_of(Caption { text, thread, .. }: &Caption) -> String {
    if thread.is_empty() { text.clone() } else { format!("{thread}: {text}") }
}

impl Font {
    fn around(&self, widths: impl ExactSizeIterator<Item = usize>) -> Size {
        let height = widths.len() as f64 * self.letter.height + 2.0 * self.padding.height;
        Size {
            width: widths.max().unwrap_or(0) as f64 * self.letter.width + 2.0 * self.padding.width,
            height,
        }
    }

    /// The attributes that put a line of text in a frame.
    fn place(&self, Rectangle { x, y, size }: &Rectangle, line: usize, indent: usize) -> String {
        let x = x - size.width / 2.0 + self.padding.width + indent as f64 * self.letter.width;
        let y = y - size.height / 2.0 + self.padding.height + (line as f64 + 0.75) * self.letter.height;
        format!("x=\"{x:.0}\" y=\"{y:.0}\"")
    }
}

fn rectangle(Rectangle { x, y, size: Size { width, height } }: &Rectangle, corner: f64) -> String {
    let (left, top) = (x - width / 2.0, y - height / 2.0);
    format!(
        "<rect x=\"{left:.0}\" y=\"{top:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" rx=\"{corner}\"/>"
    )
}

const TIP: Size = Size { width: 8.0, height: 8.0 };

/// Where the line ends and its tip starts, and where the tip ends.
fn tip_span(arrow: &Arrow) -> (f64, [f64; 2]) {
    let [.., (_, [_, before]), (x, [_, end])] = arrow.stretches[..] else {
        unreachable!("an arrow has two ends")
    };
    (x, [end - TIP.height.copysign(end - before), end])
}

fn tip(arrow: &Arrow) -> String {
    let ((x, [base, end]), half) = (tip_span(arrow), TIP.width / 2.0);
    format!("{:.0},{base:.0} {:.0},{base:.0} {x:.0},{end:.0}", x - half, x + half)
}

fn curve(arrow: &Arrow) -> String {
    let (mut stretches, (_, [base, end])) = (arrow.stretches.clone(), tip_span(arrow));
    if let Some((_, span)) = stretches.last_mut() {
        *span = [if (end - span[0]).abs() < TIP.height { base } else { span[0] }, base];
    }
    let (x, [start, end]) = stretches[0];
    let mut path = format!("M{x:.0} {start:.0}V{end:.0}");
    for pair in stretches.windows(2) {
        let ((from, [_, top]), (to, [bottom, end])) = (pair[0], pair[1]);
        let middle = (top + bottom) / 2.0;
        write!(path, "C{from:.0} {middle:.0} {to:.0} {middle:.0} {to:.0} {bottom:.0}V{end:.0}")
            .expect("a string takes any write");
    }
    path
}
