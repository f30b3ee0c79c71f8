//! Finding the file that another extends.

use crate::model::{Diagnostic, Source};
use crate::syntax::Piece;
use std::sync::Arc;

/// Finds the file that `extends NAME` means, given the file that says so.
pub type Resolver<'a> = &'a dyn Fn(&str, &Source) -> Result<Arc<Source>, Diagnostic>;

const LONGEST_CHAIN: usize = 32;

/// `chain` holds the names of the files that led here, and last that of `child`.
pub fn parent(
    child: &Arc<Source>,
    name: Piece,
    resolver: Resolver,
    chain: &[&str],
) -> Result<Arc<Source>, Diagnostic> {
    let placed = |error: Diagnostic| match error.place {
        Some(_) => error,
        None => error.at(child, name.span()),
    };
    let parent = resolver(name.text.trim_matches('"'), child).map_err(placed)?;
    if chain.contains(&parent.name.as_str()) {
        let cycle = format!("{} extends {}", chain.join(" extends "), parent.name);
        return Err(child.error(name.span(), "`extends` goes round in a cycle").hint(cycle));
    }
    if chain.len() > LONGEST_CHAIN {
        let message = format!("`extends` is deeper than the limit of {LONGEST_CHAIN}");
        return Err(child.error(name.span(), message).hint("merge some of the files"));
    }
    Ok(parent)
}
