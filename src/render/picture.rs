//! The state graph as one HTML page with an SVG picture, laid out in layers.

use std::io::{self, Write};

use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, Walker};
use unicode_width::UnicodeWidthStr;

use super::html::{self, Escaped};
use super::narrator::Narrator;
use super::report::Report;
use crate::explore::graph::{Edge, StateId, StateKind};

/// A larger graph is drawn in part: shortest schedules first, then the states nearest the start.
const MOST_STATES: usize = 400;
const LONGEST_LABEL: usize = 44;

// In pixels.
const LETTER_WIDTH: f64 = 7.3;
const BOX_HEIGHT: f64 = 26.0;
const LAYER_HEIGHT: f64 = 84.0;
const GAP: f64 = 22.0;
const MARGIN: f64 = 60.0;

/// A wide picture shrinks to fit the window, but only while it can still be read.
const LEAST_SCALE: f64 = 0.6;

const THREAD_COLOURS: u32 = 6;

/// A state's box, by its centre.
#[derive(Clone, Copy, Default)]
struct Shape {
    x: f64,
    y: f64,
    width: f64,
}

struct Picture<'a, N: Narrator> {
    report: &'a Report<'a, N>,
    drawn: IndexSet<StateId>,
    /// For each state that is drawn.
    shapes: Vec<Shape>,
}

pub fn write(report: &Report<impl Narrator>, output: &mut dyn Write) -> io::Result<()> {
    let graph = report.graph;
    let picture = Picture::of(report);
    html::begin(
        output,
        "Outcomes",
        report.source,
        "Point at an arrow to see its step, or at an outcome to see a shortest way to it.",
    )?;
    let incomplete = if graph.is_complete { "" } else { " The search is incomplete." };
    write!(output, "<p>{}.{incomplete}", report.summary())?;
    if picture.drawn.len() < graph.states.len() {
        write!(output, " The picture shows {} of the states.", picture.drawn.len())?;
    }
    writeln!(output, "</p>\n<ul class=\"outcomes\">")?;
    for (outcome, state) in &graph.outcomes {
        let (kind, way) = (graph.states[*state].kind.name(), picture.way_to(*state));
        writeln!(output, "<li class=\"{kind}\" tabindex=\"0\" data-way=\"{way}\">{}</li>", Escaped(outcome))?;
    }
    writeln!(output, "</ul>\n<div class=\"scroll\">")?;
    picture.draw(output)?;
    writeln!(output, "</div>")?;
    html::end(output, include_str!("page/graph.js"))
}

impl<'a, N: Narrator> Picture<'a, N> {
    fn of(report: &'a Report<'a, N>) -> Self {
        let graph = report.graph;
        let ways =
            graph.outcomes.values().flat_map(|state| graph.way_to(*state)).map(|edge| graph.edges[edge].to);
        let mut drawn = IndexSet::new();
        for state in graph.states.indices().take(1).chain(ways).chain(graph.states.indices()) {
            if drawn.len() < MOST_STATES {
                drawn.insert(state);
            }
        }
        let mut picture = Self { report, shapes: vec![Shape::default(); drawn.len()], drawn };
        picture.lay_out();
        picture
    }

    /// The edges between drawn states: each one's number, and the positions of its ends.
    fn edges(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let ends = |(number, edge): (usize, &Edge<N::Step>)| {
            Some((number, self.drawn.get_index_of(&edge.from)?, self.drawn.get_index_of(&edge.to)?))
        };
        self.report.graph.edges.iter().enumerate().filter_map(ends)
    }

    /// A state lies below all that lead to it, loops apart, and near the middle of them.
    fn lay_out(&mut self) {
        let edges = self.edges().map(|(_, from, to)| (from, to));
        let links = DiGraph::<(), (), usize>::from_edges(edges.chain([(0, 0)]));
        let order: Vec<_> = DfsPostOrder::new(&links, 0.into()).iter(&links).map(NodeIndex::index).collect();
        let above =
            |state: usize| links.neighbors_directed(state.into(), petgraph::Incoming).map(NodeIndex::index);
        let (mut depths, mut layers) = (vec![None; self.drawn.len()], Vec::<Vec<usize>>::new());
        for state in order.into_iter().rev() {
            let depth =
                above(state).filter_map(|parent| depths[parent]).max().map_or(0, |depth: usize| depth + 1);
            depths[state] = Some(depth);
            layers.resize_with(layers.len().max(depth + 1), Vec::new);
            layers[depth].push(state);
        }
        for (depth, layer) in layers.iter_mut().enumerate() {
            let pull = |state: usize| {
                above(state).map(|parent| self.shapes[parent].x).sum::<f64>()
                    / above(state).count().max(1) as f64
            };
            layer.sort_by(|left, right| {
                pull(*left).total_cmp(&pull(*right)).then(self.drawn[*left].cmp(&self.drawn[*right]))
            });
            let widths: Vec<_> =
                layer.iter().map(|state| self.label(*state).width() as f64 * LETTER_WIDTH + GAP).collect();
            let mut left = -(widths.iter().sum::<f64>() + GAP * (layer.len() - 1) as f64) / 2.0;
            for (state, width) in layer.iter().zip(widths) {
                self.shapes[*state] = Shape { x: left + width / 2.0, y: depth as f64 * LAYER_HEIGHT, width };
                left += width + GAP;
            }
        }
    }

    fn label(&self, position: usize) -> String {
        let label = self.report.label(self.drawn[position]);
        label
            .char_indices()
            .nth(LONGEST_LABEL)
            .map_or_else(|| label.to_string(), |(end, _)| format!("{}…", &label[..end]))
    }

    fn way_to(&self, state: StateId) -> String {
        self.report.graph.way_to(state).iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
    }

    fn draw(&self, output: &mut dyn Write) -> io::Result<()> {
        let right =
            self.shapes.iter().map(|shape| shape.x.abs() + shape.width / 2.0).fold(0.0, f64::max) + MARGIN;
        let height = self.shapes.iter().map(|shape| shape.y).fold(0.0, f64::max) + 2.0 * BOX_HEIGHT;
        let (width, smallest) = (2.0 * right, 2.0 * right * LEAST_SCALE);
        writeln!(
            output,
            "<svg width=\"{width:.0}\" style=\"min-width: {smallest:.0}px\" viewBox=\"-{right:.0} -{BOX_HEIGHT} {width:.0} {height:.0}\">"
        )?;
        writeln!(
            output,
            "<marker id=\"tip\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"8\" markerHeight=\"8\" \
             markerUnits=\"userSpaceOnUse\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"context-stroke\"/></marker>"
        )?;
        for (number, from, to) in self.edges() {
            write!(output, "<path id=\"edge{number}\" d=\"{}\"", curve(self.shapes[from], self.shapes[to]))?;
            let Some(step) = self.report.graph.edges[number].moves.first() else {
                writeln!(output, " class=\"edge\"/>")?;
                continue;
            };
            let ((span, thread), caption) =
                (self.report.narrator.origin(step), self.report.narrator.caption(step));
            let (colour, span, caption) = (thread % THREAD_COLOURS, html::Marks(span), Escaped(&caption));
            writeln!(output, " class=\"edge thread{colour}\"{span}><title>{caption}</title></path>")?;
        }
        for (position, (id, &Shape { x, y, width })) in self.drawn.iter().zip(&self.shapes).enumerate() {
            let state = &self.report.graph.states[*id];
            let (left, top) = (x - width / 2.0, y - BOX_HEIGHT / 2.0);
            let corner = if matches!(state.kind, StateKind::Running(_)) { 5.0 } else { BOX_HEIGHT / 2.0 };
            writeln!(
                output,
                "<g class=\"state {}\" data-way=\"{}\"><title>{}</title>\
                 <rect x=\"{left:.0}\" y=\"{top:.0}\" width=\"{width:.0}\" height=\"{BOX_HEIGHT}\" rx=\"{corner}\"/>\
                 <text x=\"{x:.0}\" y=\"{y:.0}\">{}</text></g>",
                state.kind.name(),
                self.way_to(*id),
                Escaped(&self.report.label(*id)),
                Escaped(&self.label(position)),
            )?;
        }
        writeln!(output, "</svg>")
    }
}

/// An arrow goes down from box to box or, if it closes a loop, round their right sides.
fn curve(from: Shape, to: Shape) -> String {
    let points = if to.y > from.y {
        let (start, end) = (from.y + BOX_HEIGHT / 2.0, to.y - BOX_HEIGHT / 2.0);
        let lean = |shape: Shape| ((to.x - from.x) / 8.0).clamp(-shape.width / 3.0, shape.width / 3.0);
        let (start_x, end_x, bend) = (from.x + lean(from), to.x - lean(to), (end - start) / 2.5);
        [(start_x, start), (start_x, start + bend), (end_x, end - bend), (end_x, end)]
    } else {
        let (start, end) = (from.x + from.width / 2.0, to.x + to.width / 2.0);
        let swing = if to.y == from.y { GAP } else { MARGIN };
        [(start, from.y + 6.0), (start + swing, from.y + 18.0), (end + swing, to.y - 18.0), (end, to.y - 6.0)]
    };
    let [start, first, second, end] = points.map(|(x, y)| format!("{x:.0} {y:.0}"));
    format!("M{start}C{first} {second} {end}")
}
