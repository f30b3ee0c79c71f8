//! Trying each order of a few things.

/// The orders of more than this are too many, so only the given one is tried.
const MOST: usize = 6;

pub fn in_some_order<T>(items: &mut [T], holds: &dyn Fn(&[T]) -> bool) -> bool {
    after(if items.len() > MOST { items.len() } else { 0 }, items, holds)
}

/// With the first `fixed` as they are.
fn after<T>(fixed: usize, items: &mut [T], holds: &dyn Fn(&[T]) -> bool) -> bool {
    fixed == items.len() && holds(items)
        || (fixed..items.len()).any(|other| {
            items.swap(fixed, other);
            let is_found = after(fixed + 1, items, holds);
            items.swap(fixed, other);
            is_found
        })
}
