//! Cuts a derivation into figures that fit a page, by naming environments, stores and subtrees.

use unicode_width::UnicodeWidthStr;

use super::derivation::{TypesetDerivation, TypesetInference};
use super::notation::{Phrase, RuleName, Style};

/// The room for one figure, in columns and lines of a fixed-width font.
#[derive(Clone, Copy)]
pub struct Page {
    pub width: usize,
    pub height: usize,
    /// In inferences.
    pub depth: usize,
    /// Environments and stores are spelled out if the whole tree is then no wider than this.
    pub spelled_width: usize,
    /// A judgement that is longer is broken, even if there is room for it.
    pub longest_line: usize,
    pub can_show: fn(char) -> bool,
}

pub struct Layout<'a> {
    /// Each comes after those that it refers to, and the last concludes the derivation.
    pub figures: Vec<Figure<'a>>,
    /// What the names stand for, then why each failing judgement fails, each in lines that fit.
    pub equations: Vec<Vec<Phrase>>,
    pub failures: Vec<Vec<Phrase>>,
    pub footnotes: Vec<Vec<Phrase>>,
}

pub struct Figure<'a> {
    /// The last figure needs none.
    pub name: Option<String>,
    pub tree: Tree<'a>,
}

pub struct Tree<'a> {
    /// `None` for a side condition or the name of another figure, which have no bar.
    pub inference: Option<&'a TypesetInference>,
    pub lines: Vec<Phrase>,
    pub premises: Vec<Tree<'a>>,
    pub shape: Shape,
}

/// Offsets are from the tree's left edge.
#[derive(Clone, Copy, Default)]
pub struct Shape {
    pub width: usize,
    pub height: usize,
    depth: usize,
    pub premises_left: usize,
    pub bar_left: usize,
    pub bar_width: usize,
    pub conclusion_left: usize,
    conclusion_width: usize,
}

/// Between two premises.
pub const GAP: usize = 3;

const NARROWEST_CONCLUSION: usize = 8;
const LONGEST_LINE: usize = 1_000;

/// A tree of more inferences than this is never small enough to spell out.
const MOST_SPELLED: usize = 200;

impl<'a> Layout<'a> {
    pub fn of(derivation: &'a TypesetDerivation, page: Page) -> Self {
        let legend = &derivation.legend;
        let fitted = |phrase: Phrase| {
            phrase.showing_only(page.can_show).lay_out((page.width - GAP).min(page.longest_line))
        };
        let failures = derivation.inferences.iter().filter_map(|inference| inference.failure.as_ref());
        let failures =
            failures.map(|reason| fitted(Phrase::of("✗ ", Style::Sign).with(reason, Style::Prose))).collect();
        let is_marked = derivation.inferences.iter().any(|inference| !inference.rule.is_on_a_sheet);
        let footnotes = Vec::from_iter(is_marked.then(|| fitted(RuleName::footnote())));
        let definitions = derivation.definitions.iter().cloned();
        if derivation.inferences.len() <= MOST_SPELLED {
            let unbounded = Page { width: usize::MAX, ..page };
            let figures = Cutter::cut(derivation, unbounded, |judgement| {
                legend.spell_out(judgement, 10 * page.spelled_width.min(LONGEST_LINE))
            });
            if matches!(&*figures, [only] if only.tree.shape.width <= page.spelled_width) {
                return Self { figures, equations: definitions.map(fitted).collect(), failures, footnotes };
            }
        }
        let names = legend.names();
        let figures = Cutter::cut(derivation, page, |judgement| names.apply(judgement));
        let equations = definitions.chain(names.equations()).map(fitted).collect();
        Self { figures, equations, failures, footnotes }
    }
}

type Measure = fn(Shape) -> usize;

impl Page {
    /// The measure by which a tree is too large, if it is.
    fn exceeded_by(self, shape: Shape) -> Option<Measure> {
        let limits: [(Measure, _); 3] =
            [(|it| it.width, self.width), (|it| it.height, self.height), (|it| it.depth, self.depth)];
        limits.into_iter().find(|(measure, limit)| measure(shape) > *limit).map(|(measure, _)| measure)
    }
}

struct Cutter<'a> {
    page: Page,
    figures: Vec<Figure<'a>>,
}

impl<'a> Cutter<'a> {
    fn cut(
        derivation: &'a TypesetDerivation,
        page: Page,
        words: impl Fn(&Phrase) -> Phrase,
    ) -> Vec<Figure<'a>> {
        let mut cutter = Self { page, figures: Vec::new() };
        let mut trees: Vec<Option<Tree>> = Vec::new();
        for inference in &derivation.inferences {
            let condition = |condition| {
                Tree::new(
                    None,
                    words(condition).showing_only(page.can_show).lay_out(cutter.room(inference)),
                    Vec::new(),
                )
            };
            let premises = inference.premises.iter().filter_map(|premise| trees[premise.index()].take());
            let premises = premises.chain(inference.conditions.iter().map(condition)).collect();
            trees.push(Some(cutter.fit(
                inference,
                &words(&inference.judgement).showing_only(page.can_show),
                premises,
            )));
        }
        cutter.figures.extend(trees.pop().flatten().map(|tree| Figure { name: None, tree }));
        cutter.figures
    }

    /// The columns that are left beside a rule's name.
    fn room(&self, inference: &TypesetInference) -> usize {
        self.page
            .width
            .saturating_sub(inference.label().width() + 1)
            .clamp(NARROWEST_CONCLUSION, self.page.longest_line)
    }

    fn fit(
        &mut self,
        inference: &'a TypesetInference,
        judgement: &Phrase,
        premises: Vec<Tree<'a>>,
    ) -> Tree<'a> {
        let room = self.room(inference);
        let mut tree = Tree::new(Some(inference), judgement.lay_out(room), premises);
        // Even as names, so many premises would not fit on a line, so there is no choice to make among them.
        let is_hopeless = tree.premises.len() * (GAP + "D1".len()) > room.saturating_add(GAP);
        while !is_hopeless && let Some(size) = self.page.exceeded_by(tree.shape) {
            let drawn = tree.premises.iter().enumerate().filter(|(_, premise)| premise.inference.is_some());
            let Some((largest, _)) = drawn.rev().max_by_key(|(_, premise)| size(premise.shape)) else {
                break;
            };
            let name = self.name(tree.premises.remove(largest));
            tree.premises.insert(largest, Tree::new(None, vec![name], Vec::new()));
            tree = Tree::new(tree.inference, tree.lines, tree.premises);
        }
        if tree.shape.width <= self.page.width || tree.premises.is_empty() {
            return tree;
        }
        let conditions = tree.premises.split_off(inference.premises.len());
        let names = tree
            .premises
            .into_iter()
            .fold(Phrase::default(), |names, premise| names.then(&self.name(premise)).sign(" "));
        let names = names.wrap(room).into_iter().filter(|line| line.width() > 0);
        let lines = names.chain(conditions.into_iter().flat_map(|condition| condition.lines)).collect();
        Tree::new(tree.inference, tree.lines, vec![Tree::new(None, lines, Vec::new())])
    }

    /// Makes the tree a figure of its own, unless it is only a name.
    fn name(&mut self, mut tree: Tree<'a>) -> Phrase {
        if tree.inference.is_none() {
            return tree.lines.swap_remove(0);
        }
        let name = format!("D{}", self.figures.len() + 1);
        let phrase = Phrase::of(&name, Style::Name);
        self.figures.push(Figure { name: Some(name), tree });
        phrase
    }
}

impl<'a> Tree<'a> {
    /// The bar spans the conclusion and those of the premises, and all three have one centre.
    fn new(inference: Option<&'a TypesetInference>, lines: Vec<Phrase>, premises: Vec<Tree<'a>>) -> Self {
        let conclusion_width = lines.iter().map(Phrase::width).max().unwrap_or(0);
        let row_width =
            premises.iter().map(|premise| premise.shape.width + GAP).sum::<usize>().saturating_sub(GAP);
        let left = premises.first().map_or(0, |first| first.shape.conclusion_left);
        let right = premises.last().map_or(0, |Tree { shape, .. }| {
            row_width - shape.width + shape.conclusion_left + shape.conclusion_width
        });
        let bar_width = conclusion_width.max(right - left);
        let overhang = (bar_width - (right - left)) / 2;
        let (premises_left, bar_left) = (overhang.saturating_sub(left), left.saturating_sub(overhang));
        let label_width = inference.map_or(0, |inference| inference.label().width() + 1);
        let above = premises.iter().map(|premise| premise.shape.height).max().unwrap_or(0);
        let shape = Shape {
            width: (premises_left + row_width).max(bar_left + bar_width + label_width),
            height: above + usize::from(inference.is_some()) + lines.len(),
            depth: premises.iter().map(|premise| premise.shape.depth).max().unwrap_or(0) + 1,
            premises_left,
            bar_left,
            bar_width,
            conclusion_left: bar_left + (bar_width - conclusion_width) / 2,
            conclusion_width,
        };
        Self { inference, lines, premises, shape }
    }
}
