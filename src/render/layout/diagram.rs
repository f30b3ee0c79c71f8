//! A graph or a syntax tree, laid out in layers from the top.

use super::ruler::Ruler;
use crate::syntax::Text;

pub struct Diagram {
    /// The nodes that were given come first, in order. The rest are bends in long edges.
    pub spots: Vec<Spot>,
    /// Each joins a spot to one in the next layer.
    pub links: Vec<Link>,
    /// The spots of each layer, left to right.
    pub layers: Vec<Vec<usize>>,
    pub width: usize,
    pub is_directed: bool,
}

pub struct Spot {
    /// `None` for a bend.
    pub text: Option<Text>,
    pub layer: usize,
    pub left: usize,
    pub width: usize,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    /// Whether it is on the path being shown.
    pub is_marked: bool,
}

impl Spot {
    pub fn centre(&self) -> usize {
        self.left + self.width / 2
    }
}

/// A link as a straight line. `x` is in the ruler's units, and `y` in layers from the middle of
/// the first.
pub struct Stroke {
    pub from: (usize, f32),
    pub to: (usize, f32),
    pub has_arrow: bool,
}

impl Diagram {
    /// Lines that meet a node fan out a little, so that their arrowheads stay apart.
    pub fn strokes(&self) -> impl Iterator<Item = Stroke> {
        const CLEARANCE: f32 = 0.23;
        let end = |own: &Spot, other: &Spot, side: f32| {
            let reach = if self.is_directed && own.text.is_some() { own.width / 3 } else { 0 };
            let x = ((3 * own.centre() + other.centre()) / 4)
                .clamp(own.centre() - reach, own.centre() + reach);
            (x, own.layer as f32 + if own.text.is_some() { side * CLEARANCE } else { 0.0 })
        };
        self.links.iter().map(move |link| {
            let (from, to) = (&self.spots[link.from], &self.spots[link.to]);
            Stroke {
                from: end(from, to, 1.0),
                to: end(to, from, -1.0),
                has_arrow: self.is_directed && to.text.is_some(),
            }
        })
    }

    /// Each node's text, with its centre and its layer.
    pub fn labels(&self) -> impl Iterator<Item = (&Text, usize, usize)> {
        self.spots.iter().filter_map(|spot| Some((spot.text.as_ref()?, spot.centre(), spot.layer)))
    }

    /// A graph whose edges all go down. Each node stands near the mean of its neighbours.
    pub fn layered(nodes: Vec<(Text, usize)>, edges: &[Link], ruler: Ruler) -> Diagram {
        let mut diagram = Diagram::new(nodes, edges, ruler);
        for sweep in 0..5 {
            let mut order: Vec<_> = (0..diagram.layers.len()).collect();
            let is_down = sweep % 2 == 0;
            if !is_down {
                order.reverse();
            }
            for layer in order {
                let mean = |&spot: &usize| {
                    let ends = diagram.links.iter().map(|link| {
                        if is_down { (link.to, link.from) } else { (link.from, link.to) }
                    });
                    let centres: Vec<_> = ends
                        .filter(|(own, _)| *own == spot)
                        .map(|(_, other)| diagram.spots[other].centre())
                        .collect();
                    (16 * centres.iter().sum::<usize>())
                        .checked_div(centres.len())
                        .unwrap_or(16 * diagram.spots[spot].centre())
                };
                let mut spots = diagram.layers[layer].clone();
                spots.sort_by_cached_key(mean);
                diagram.layers[layer] = spots;
                diagram.spread(layer, ruler);
            }
        }
        diagram
    }

    /// A tree given in pre-order. Each subtree has columns of its own, with its root over them.
    pub fn tree(nodes: Vec<(Text, usize)>, edges: &[Link], ruler: Ruler) -> Diagram {
        let mut diagram = Diagram { is_directed: false, ..Diagram::new(nodes, edges, ruler) };
        diagram.width = diagram.place(0, 0, ruler);
        diagram
    }

    fn new(nodes: Vec<(Text, usize)>, edges: &[Link], ruler: Ruler) -> Diagram {
        let spot = |(text, layer): (Text, usize)| Spot {
            width: ruler.measure(&text),
            text: Some(text),
            layer,
            left: 0,
        };
        let (mut spots, mut links) = (nodes.into_iter().map(spot).collect::<Vec<_>>(), Vec::new());
        for edge in edges {
            let mut from = edge.from;
            for layer in spots[edge.from].layer + 1..spots[edge.to].layer {
                spots.push(Spot { text: None, layer, left: 0, width: ruler.ems(1) });
                links.push(Link { from, to: spots.len() - 1, ..*edge });
                from = spots.len() - 1;
            }
            links.push(Link { from, ..*edge });
        }
        let mut layers =
            vec![Vec::new(); spots.iter().map(|spot| spot.layer + 1).max().unwrap_or(0)];
        for (index, spot) in spots.iter_mut().enumerate() {
            // A terminal gives each arriving edge a column of its own.
            let arriving = links.iter().filter(|link| link.to == index).count();
            spot.width = spot.width.max(ruler.ems((2 * arriving).saturating_sub(1)));
            layers[spot.layer].push(index);
        }
        let total = |layer: &Vec<usize>| {
            layer.iter().map(|&spot| spots[spot].width + ruler.gap()).sum::<usize>() - ruler.gap()
        };
        let width = layers.iter().map(total).max().unwrap_or(0);
        Diagram { spots, links, layers, width, is_directed: true }
    }

    /// Centres a layer, with more air between its nodes where there is room.
    fn spread(&mut self, layer: usize, ruler: Ruler) {
        let spots = &self.layers[layer];
        let used: usize = spots.iter().map(|&spot| self.spots[spot].width).sum();
        let gap = ((self.width - used) / (spots.len() + 1)).clamp(ruler.gap(), 3 * ruler.gap());
        let mut x = self.width.saturating_sub(used + gap * (spots.len() - 1)) / 2;
        for &spot in spots {
            self.spots[spot].left = x;
            x += self.spots[spot].width + gap;
        }
    }

    /// Lays out a subtree from `left`, and gives its right edge.
    fn place(&mut self, spot: usize, left: usize, ruler: Ruler) -> usize {
        let children: Vec<_> =
            self.links.iter().filter(|link| link.from == spot).map(|link| link.to).collect();
        let width = self.spots[spot].width;
        let (mut start, mut right, mut centre) = (left, left, left + width / 2);
        while let (Some(&first), Some(&last)) = (children.first(), children.last()) {
            right =
                children.iter().fold(start, |x, &child| self.place(child, x, ruler) + ruler.gap())
                    - ruler.gap();
            centre = (self.spots[first].centre() + self.spots[last].centre()) / 2;
            if centre >= left + width / 2 {
                break;
            }
            start += left + width / 2 - centre;
        }
        self.spots[spot].left = centre - width / 2;
        right.max(self.spots[spot].left + width)
    }
}
