//! Finding places in a term.

use crate::model::{Path, Term};

/// The path to the subterm with this index in pre-order.
pub fn nth_path(mut term: &Term, mut index: usize) -> Path {
    let mut path = Path::new();
    while index > 0 {
        index -= 1;
        for (arg, position) in term.args().iter().zip(0..) {
            if index < arg.size() as usize {
                path.push(position);
                term = arg;
                break;
            }
            index -= arg.size() as usize;
        }
    }
    path
}

/// The smallest subterms that hold every difference between two terms, and their place.
pub fn differing<'t>(mut first: &'t Term, mut second: &'t Term) -> (Path, [&'t Term; 2]) {
    let mut path = Path::new();
    while first.op().is_some()
        && first.op() == second.op()
        && first.args().len() == second.args().len()
    {
        let mut places = first
            .args()
            .iter()
            .zip(second.args())
            .zip(0..)
            .filter(|((own, other), _)| own != other);
        let (Some(((own, other), index)), None) = (places.next(), places.next()) else { break };
        path.push(index);
        (first, second) = (own, other);
    }
    (path, [first, second])
}
