//! A graph or a syntax tree, laid out in layers from the top.

use super::ruler::Ruler;
use crate::syntax::Text;

/// On paper, the points from one layer to the next.
pub const LAYER: f32 = 36.0;

pub struct Diagram {
    /// The nodes that were given come first, in order. The rest are bends in long edges.
    pub vertices: Vec<Vertex>,
    /// Each joins a vertex to one in the next layer.
    pub links: Vec<Link>,
    /// The vertices of each layer, left to right.
    pub layers: Vec<Vec<usize>>,
    pub width: usize,
    pub is_directed: bool,
    /// The vertices from this one on are no nodes: an edge runs through them.
    pub first_on_edge: usize,
}

pub struct Vertex {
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

impl Vertex {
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
        let end = |own: &Vertex, other: &Vertex, side: f32| {
            let reach = if self.is_directed && own.text.is_some() { own.width / 3 } else { 0 };
            let x = ((3 * own.centre() + other.centre()) / 4)
                .clamp(own.centre() - reach, own.centre() + reach);
            (x, own.layer as f32 + if own.text.is_some() { side * CLEARANCE } else { 0.0 })
        };
        self.links.iter().map(move |link| {
            let (from, to) = (&self.vertices[link.from], &self.vertices[link.to]);
            Stroke {
                from: end(from, to, 1.0),
                to: end(to, from, -1.0),
                has_arrow: self.is_directed && link.to < self.first_on_edge,
            }
        })
    }

    /// Each node's text, with its centre and its layer.
    pub fn labels(&self) -> impl Iterator<Item = (&Text, usize, usize)> {
        self.vertices
            .iter()
            .filter_map(|vertex| Some((vertex.text.as_ref()?, vertex.centre(), vertex.layer)))
    }

    /// A graph whose edges all go down. Each node stands near the mean of its neighbours.
    pub fn layered(nodes: Vec<(Text, usize)>, edges: &[Link], ruler: Ruler) -> Diagram {
        let mut diagram = Diagram::new(nodes, edges, ruler);
        let count = diagram.layers.len();
        for sweep in 0..5 {
            if sweep % 2 == 0 {
                (0..count)
                    .for_each(|layer| diagram.sort(layer, |link| (link.to, link.from), ruler));
            } else {
                (0..count)
                    .rev()
                    .for_each(|layer| diagram.sort(layer, |link| (link.from, link.to), ruler));
            }
        }
        diagram
    }

    /// Orders a layer by the barycentres of its neighbours. `ends` gives a link's end in this
    /// layer, and then its other end.
    fn sort(&mut self, layer: usize, ends: fn(&Link) -> (usize, usize), ruler: Ruler) {
        let Diagram { vertices, links, layers, .. } = self;
        layers[layer].sort_by_cached_key(|&vertex| {
            let neighbours = links.iter().map(ends).filter(|(own, _)| *own == vertex);
            let centres: Vec<_> = neighbours.map(|(_, other)| vertices[other].centre()).collect();
            // In sixteenths, so that rounding makes few ties.
            let mean = (16 * centres.iter().sum::<usize>()).checked_div(centres.len());
            mean.unwrap_or(16 * vertices[vertex].centre())
        });
        self.spread(layer, ruler);
    }

    /// A tree given in pre-order. Each subtree has columns of its own, with its root over them.
    pub fn tree(nodes: Vec<(Text, usize)>, edges: &[Link], ruler: Ruler) -> Diagram {
        let mut diagram = Diagram { is_directed: false, ..Diagram::new(nodes, edges, ruler) };
        diagram.width = diagram.place(0, 0, ruler);
        diagram
    }

    fn new(nodes: Vec<(Text, usize)>, edges: &[Link], ruler: Ruler) -> Diagram {
        let vertex = |(text, layer): (Text, usize)| Vertex {
            width: ruler.measure(&text),
            text: Some(text),
            layer,
            left: 0,
        };
        let (mut vertices, mut links) =
            (nodes.into_iter().map(vertex).collect::<Vec<_>>(), Vec::new());
        let first_on_edge = vertices.len();
        for edge in edges {
            let mut from = edge.from;
            for layer in vertices[edge.from].layer + 1..vertices[edge.to].layer {
                vertices.push(Vertex { text: None, layer, left: 0, width: ruler.ems(1) });
                links.push(Link { from, to: vertices.len() - 1, ..*edge });
                from = vertices.len() - 1;
            }
            links.push(Link { from, ..*edge });
        }
        let mut layers =
            vec![Vec::new(); vertices.iter().map(|vertex| vertex.layer + 1).max().unwrap_or(0)];
        for (index, vertex) in vertices.iter_mut().enumerate() {
            // A terminal gives each arriving edge a column of its own.
            let arriving = links.iter().filter(|link| link.to == index).count();
            vertex.width = vertex.width.max(ruler.ems((2 * arriving).saturating_sub(1)));
            layers[vertex.layer].push(index);
        }
        let total = |layer: &Vec<usize>| {
            layer.iter().map(|&vertex| vertices[vertex].width + ruler.gap()).sum::<usize>()
                - ruler.gap()
        };
        let width = layers.iter().map(total).max().unwrap_or(0);
        Diagram { vertices, links, layers, width, is_directed: true, first_on_edge }
    }

    /// Centres a layer, with more air between its nodes where there is room.
    fn spread(&mut self, layer: usize, ruler: Ruler) {
        let vertices = &self.layers[layer];
        let used: usize = vertices.iter().map(|&vertex| self.vertices[vertex].width).sum();
        let gap = ((self.width - used) / (vertices.len() + 1)).clamp(ruler.gap(), 3 * ruler.gap());
        let mut x = self.width.saturating_sub(used + gap * (vertices.len() - 1)) / 2;
        for &vertex in vertices {
            self.vertices[vertex].left = x;
            x += self.vertices[vertex].width + gap;
        }
    }

    /// Lays out a subtree from `left`, and gives its right edge.
    fn place(&mut self, vertex: usize, left: usize, ruler: Ruler) -> usize {
        let children: Vec<_> =
            self.links.iter().filter(|link| link.from == vertex).map(|link| link.to).collect();
        let width = self.vertices[vertex].width;
        let (mut start, mut right, mut centre) = (left, left, left + width / 2);
        while let (Some(&first), Some(&last)) = (children.first(), children.last()) {
            right =
                children.iter().fold(start, |x, &child| self.place(child, x, ruler) + ruler.gap())
                    - ruler.gap();
            centre = (self.vertices[first].centre() + self.vertices[last].centre()) / 2;
            if centre >= left + width / 2 {
                break;
            }
            start += left + width / 2 - centre;
        }
        self.vertices[vertex].left = centre - width / 2;
        right.max(self.vertices[vertex].left + width)
    }
}
