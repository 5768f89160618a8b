//! Lays a directed graph out in layers, from the top down (Sugiyama, Tagawa and Toda, 1981).
//!
//! ```text
//!    ┌───┐
//!    └┬─┬┘         Rows of boxes alternate with rows of labels. An arrow has a place of its own in each row that
//!   a │ │ b        it crosses, so it runs over no box and no label. One that closes a loop is laid out as if it
//!  ┌──▼┐│          pointed the other way.
//!  └─┬─┘│
//!  c │  │
//!   ┌▼──▼┐
//! ```

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

pub struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Size,
}

/// By its centre.
#[derive(Clone, Copy, Default)]
pub struct Rectangle {
    pub x: f64,
    pub y: f64,
    pub size: Size,
}

pub struct Arrow {
    /// From tail to tip, the ends of upright stretches, which curves are to join. Each is `(x, [y, y])`.
    pub stretches: Vec<(f64, [f64; 2])>,
    pub label: Rectangle,
}

pub struct Layers {
    pub size: Size,
    pub boxes: Vec<Rectangle>,
    pub arrows: Vec<Arrow>,
}

// In pixels.
const MARGIN: f64 = 16.0;
const GAP: f64 = 18.0;
const LEAST_DROP: f64 = 20.0;
const MOST_DROP: f64 = 160.0;
const BETWEEN_PORTS: f64 = 14.0;

const SWEEPS: usize = 6;

/// A box, a label, or a point where an arrow crosses a row.
#[derive(Default)]
struct Item {
    row: usize,
    size: Size,
    /// Its neighbours in the row above, and in the row below.
    neighbours: [Vec<usize>; 2],
    x: f64,
}

const ABOVE: usize = 0;
const BELOW: usize = 1;

struct Grid {
    /// The boxes come first.
    items: Vec<Item>,
    rows: Vec<Vec<usize>>,
}

/// The boxes must be numbered breadth first, or nearly so, which decides the arrows that point up.
pub fn lay_out(boxes: &[Size], links: &[Link]) -> Layers {
    let mut grid = Grid { items: Vec::new(), rows: Vec::new() };
    for (size, layer) in boxes.iter().zip(layers(boxes.len(), links)) {
        grid.add(2 * layer, *size);
    }
    let chains: Vec<_> = links.iter().map(|link| grid.thread(link)).collect();
    grid.order();
    let width = grid.spread();
    let bands = grid.bands();
    let rectangle = |item: usize| {
        let Item { row, size, x, .. } = grid.items[item];
        Rectangle { x, y: (bands[row][0] + bands[row][1]) / 2.0, size }
    };
    let arrow =
        |chain: &Vec<usize>| Arrow { stretches: grid.stretches(chain, &bands), label: rectangle(chain[1]) };
    Layers {
        size: Size { width, height: bands.last().map_or(0.0, |band| band[1]) + MARGIN },
        boxes: (0..boxes.len()).map(rectangle).collect(),
        arrows: chains.iter().map(arrow).collect(),
    }
}

/// A box lies below all that lead to it. Within a cycle, it lies below those that were found before it.
fn layers(count: usize, links: &[Link]) -> Vec<usize> {
    let ends = links.iter().map(|link| (link.from, link.to));
    let graph = DiGraph::<(), (), usize>::from_edges(ends.chain([(count - 1, count - 1)]));
    let (mut layers, mut is_placed) = (vec![0; count], vec![false; count]);
    for mut component in kosaraju_scc(&graph).into_iter().rev() {
        component.sort();
        for node in component {
            let placed = graph.neighbors_undirected(node).filter(|other| is_placed[other.index()]);
            layers[node.index()] = placed.map(|other| layers[other.index()] + 1).max().unwrap_or(0);
            is_placed[node.index()] = true;
        }
    }
    layers
}

impl Grid {
    fn add(&mut self, row: usize, size: Size) -> usize {
        self.rows.resize_with(self.rows.len().max(row + 1), Vec::new);
        self.rows[row].push(self.items.len());
        self.items.push(Item { row, size, ..Item::default() });
        self.items.len() - 1
    }

    /// The items that an arrow goes through, from tail to tip. Its label is the second.
    fn thread(&mut self, link: &Link) -> Vec<usize> {
        let (start, end) = (self.items[link.from].row, self.items[link.to].row);
        let crossed: Vec<_> = if end < start {
            (end + 1..start).rev().collect()
        } else {
            (start + 1..end.max(start + 2)).collect()
        };
        let sizes = std::iter::once(link.label).chain(std::iter::repeat(Size::default()));
        let between = crossed.into_iter().zip(sizes).map(|(row, size)| self.add(row, size));
        let chain: Vec<_> = [link.from].into_iter().chain(between).chain([link.to]).collect();
        for pair in chain.windows(2).skip(usize::from(link.from == link.to)) {
            let side = self.side(pair[0], pair[1]);
            self.items[pair[0]].neighbours[side].push(pair[1]);
            self.items[pair[1]].neighbours[1 - side].push(pair[0]);
        }
        chain
    }

    fn side(&self, item: usize, neighbour: usize) -> usize {
        if self.items[neighbour].row < self.items[item].row { ABOVE } else { BELOW }
    }

    /// Down the rows while looking above, then up them while looking below, and so on, ending downwards.
    fn sweeps(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let rows = self.rows.len();
        (0..=2 * SWEEPS).flat_map(move |sweep| {
            (0..rows).map(move |row| if sweep % 2 == 0 { (row, ABOVE) } else { (rows - 1 - row, BELOW) })
        })
    }

    /// The mean place of its neighbours on these sides, or its own if it has none.
    fn pull(&self, item: usize, sides: &[usize]) -> f64 {
        let neighbours = sides.iter().flat_map(|side| &self.items[item].neighbours[*side]);
        let (sum, count) =
            neighbours.fold((0.0, 0.0), |(sum, count), it| (sum + self.items[*it].x, count + 1.0));
        if count == 0.0 { self.items[item].x } else { sum / count }
    }

    /// Sorts each row by the barycentres of its items' neighbours, which leaves few crossings.
    fn order(&mut self) {
        for (row, side) in self.sweeps() {
            let mut pulled: Vec<_> =
                self.rows[row].iter().map(|&item| (self.pull(item, &[side]), item)).collect();
            pulled.sort_by(|left, right| left.0.total_cmp(&right.0));
            for (place, (_, item)) in pulled.iter().enumerate() {
                self.rows[row][place] = *item;
                self.items[*item].x = (place as f64 + 0.5) / pulled.len() as f64;
            }
        }
    }

    /// Gives each item its `x`, and the whole its width.
    fn spread(&mut self) -> f64 {
        for (row, side) in self.sweeps() {
            self.settle(row, &[side]);
        }
        for (row, _) in self.sweeps() {
            self.settle(row, &[ABOVE, BELOW]);
        }
        let left = self.items.iter().map(|it| it.x - it.size.width / 2.0).fold(f64::INFINITY, f64::min);
        self.items.iter_mut().for_each(|item| item.x += MARGIN - left);
        self.items.iter().map(|it| it.x + it.size.width / 2.0).fold(0.0, f64::max) + MARGIN
    }

    /// Moves a row's items as near to their neighbours as their order lets them. Those that would overlap move
    /// as one block, to the mean of what they want: the pool-adjacent-violators algorithm.
    fn settle(&mut self, row: usize, sides: &[usize]) {
        let (mut offsets, mut packed) = (Vec::new(), 0.0);
        let mut blocks: Vec<(f64, usize)> = Vec::new();
        for &item in &self.rows[row] {
            let width = self.items[item].size.width + GAP;
            offsets.push(packed + width / 2.0);
            let (mut sum, mut count) = (self.pull(item, sides) - packed - width / 2.0, 1);
            while let Some(earlier) = blocks.pop_if(|it| it.0 / it.1 as f64 > sum / count as f64) {
                (sum, count) = (sum + earlier.0, count + earlier.1);
            }
            blocks.push((sum, count));
            packed += width;
        }
        let shifts =
            blocks.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        for ((item, offset), shift) in self.rows[row].iter().zip(offsets).zip(shifts) {
            self.items[*item].x = offset + shift;
        }
    }

    /// The top and the bottom of each row. Arrows that go far sideways get a longer drop to do it in.
    fn bands(&self) -> Vec<[f64; 2]> {
        let mut top = MARGIN;
        let band = |row: &Vec<usize>| {
            let items = || row.iter().map(|item| &self.items[*item]);
            let band = [top, top + items().map(|item| item.size.height).fold(0.0, f64::max)];
            let runs = items()
                .flat_map(|it| it.neighbours[BELOW].iter().map(|below| (self.items[*below].x - it.x).abs()));
            top = band[1] + (runs.fold(0.0, f64::max) / 7.0).clamp(LEAST_DROP, MOST_DROP);
            band
        };
        self.rows.iter().map(band).collect()
    }

    fn stretches(&self, chain: &[usize], bands: &[[f64; 2]]) -> Vec<(f64, [f64; 2])> {
        let (last, is_loop) = (chain.len() - 1, chain[0] == chain[chain.len() - 1]);
        // From the edge of a box to the edge of its row.
        let stub = |end: usize, next: usize| {
            let (item, side) = (&self.items[end], self.side(end, next));
            let ([top, bottom], half) = (bands[item.row], item.size.height / 2.0);
            let edge = (top + bottom) / 2.0 + if side == ABOVE { -half } else { half };
            (self.port(end, side, next), [edge, bands[item.row][side]])
        };
        let ((tail, leaving), (tip, [edge, rim])) =
            (stub(chain[0], chain[1]), stub(chain[last], chain[last - 1]));
        let across = |item: &usize| {
            let Item { row, x, .. } = self.items[*item];
            let [top, bottom] = bands[row];
            (x, if self.side(chain[0], chain[1]) == BELOW { [top, bottom] } else { [bottom, top] })
        };
        if is_loop {
            let ((x, [top, bottom]), half) = (across(&chain[1]), BETWEEN_PORTS / 2.0);
            let middle = (top + bottom) / 2.0;
            let turn = [(x - half, [top, middle]), (x + half, [middle, top])];
            return vec![(tail - half, leaving), turn[0], turn[1], (tip + half, [rim, edge])];
        }
        [(tail, leaving)]
            .into_iter()
            .chain(chain[1..last].iter().map(across))
            .chain([(tip, [rim, edge])])
            .collect()
    }

    /// Where an arrow meets a box: in that part of its side that its place among the arrows there gives it.
    fn port(&self, end: usize, side: usize, next: usize) -> f64 {
        let (Item { x, size, neighbours, .. }, wanted) = (&self.items[end], self.items[next].x);
        let before = neighbours[side].iter().filter(|other| self.items[**other].x < wanted).count();
        let usable = (size.width - 2.0 * BETWEEN_PORTS).max(0.0);
        let share = usable / neighbours[side].len() as f64;
        let (left, slack) = (x - usable / 2.0 + share * before as f64, (share / 2.0).min(BETWEEN_PORTS));
        wanted.max(left + slack).min(left + share - slack)
    }
}
