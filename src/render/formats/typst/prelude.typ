// A tree is laid out by measuring its lines and placing them. Nothing nests, so depth costs nothing.
#let premise-line(..lines) = {
  let body = if lines.pos().len() == 1 { lines.pos().first() } else {
    stack(spacing: 0.2em, ..lines.pos().map(line => align(left, line)))
  }
  let body = box(text(top-edge: 0.85em, bottom-edge: -0.35em, body))
  let (width, height) = measure(body)
  (width: width, height: height, left: 0pt, right: width, items: ((0pt, 0pt, body),))
}
#let premise-rule(label, conclusion, stacked: false, hidden: false, ..premises) = {
  let (items, x, top, first, last) = ((), 0pt, 0pt, none, 0pt)
  let widest = calc.max(0pt, ..premises.pos().map(tree => tree.width))
  for tree in if stacked { premises.pos().rev() } else { premises.pos() } {
    let (dx, dy) = if stacked { ((widest - tree.width) / 2, top) } else { (x, 0pt) }
    items += tree.items.map(((x, y, body)) => (x + dx, y + dy, body))
    first = if first == none { dx + tree.left } else { calc.min(first, dx + tree.left) }
    (last, top) = (calc.max(last, dx + tree.right), calc.max(top, dy + tree.height))
    x += tree.width + 16pt
  }
  let first = if first == none { 0pt } else { first }
  let bar = calc.max(last - first, conclusion.width)
  let start = (first + last - bar) / 2
  let (shift, floor) = (calc.max(0pt, -start), conclusion.height + if label == none { 0pt } else { 4pt })
  let left = start + shift + (bar - conclusion.width) / 2
  items = items.map(((x, y, body)) => (x + shift, y + floor, body))
  items += conclusion.items.map(((x, y, body)) => (left, y, body))
  let width = calc.max(start + shift + bar, shift + if stacked { widest } else { x - 16pt })
  let height = floor + top
  if label != none {
    let (size, ink) = (measure(box(label)), if hidden { hide } else { body => body })
    items.push((start + shift, floor - 2pt, ink(line(length: bar, stroke: 0.4pt))))
    items.push((start + shift + bar + 3pt, floor - 2pt - size.height / 2, ink(box(label))))
    width = calc.max(width, start + shift + bar + 3pt + size.width)
    height = calc.max(height, floor + size.height / 2)
  }
  (width: width, height: height, left: left, right: left + conclusion.width, items: items)
}
#let premise-trees(..trees) = align(center, trees.pos().map(tree => box(
  width: tree.width, height: tree.height,
  for (x, y, body) in tree.items {
    place(bottom + left, dx: x, dy: -y, box(width: measure(body).width, body))
  },
)).join(h(30pt)))
#let premise-sign(sign) = math.class("normal", sign)
#let premise-label(name) = text(size: 0.8em, smallcaps(name))
#let premise-blank(width) = box(width: width, height: 2em, baseline: 0.2em, stroke: (bottom: (thickness: 0.5pt, dash: "dotted")))
#let premise-form(form) = box(stroke: 0.4pt, inset: (x: 4pt), outset: (y: 4pt), form) + h(1em)
#let premise-row(gutter, lead, body, note) = block(above: 0.75em, below: 0.75em,
  box(width: gutter, align(right, lead + h(0.33em))) + box(body) + h(1fr) + box(note))
#let premise-arrow(from, to, head) = {
  place(line(start: from, end: to, stroke: 0.4pt))
  if head {
    let angle = calc.atan2((to.at(0) - from.at(0)).pt(), (to.at(1) - from.at(1)).pt())
    let back(turn) = (to.at(0) - 4.5pt * calc.cos(angle + turn), to.at(1) - 4.5pt * calc.sin(angle + turn))
    place(polygon(fill: black, to, back(20deg), back(-20deg)))
  }
}
// A page of its own. What is too tall for it is scaled down.
#let premise-slide(title, place, body) = pagebreak(weak: true) + grid(rows: (auto, 1fr), columns: 1fr, row-gutter: 1.2em,
  heading(outlined: false, title),
  layout(room => {
    let body = block(width: room.width, body)
    let factor = calc.min(1, room.height / calc.max(1pt, measure(body).height))
    let body = box(width: room.width, height: measure(body).height, body)
    block(height: room.height, align(place, scale(factor * 100%, origin: top + left, reflow: true, body)))
  }),
)
