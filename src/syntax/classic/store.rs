//! Stores as people write them: `x=1,y=-2`, `{x ↦ 1}`, `{x -> 1; printed 3, 4}`.

use super::Reading;
use super::reader::{Reader, Result, Rule, children};
use crate::model::{Name, Source, Store};
use std::ops::Range;
use std::sync::Arc;

const HINT: &str = "write a store as `x = 1, y = -2`";

pub fn parse_store(source: &Arc<Source>, range: Range<usize>) -> Result<Store> {
    let reader = Reader::new(Reading::PLAIN, source, range.start);
    let (mut store, mut open) = (Store::default(), None);
    for pair in reader.pairs(Rule::store, range)? {
        let at = reader.span(&pair);
        match pair.as_rule() {
            Rule::open_store if pair.as_str() != "∅" => open = Some(at),
            Rule::close_store if open.take().is_none() => return Err(reader.stray(at)),
            Rule::binding => {
                let mut parts = children(pair);
                let name = reader.take(&mut parts, Rule::variable).unwrap_or(at);
                let x = Name::new(reader.text(name));
                let Some(value) = parts.nth(1).filter(|value| value.as_rule() == Rule::number)
                else {
                    return reader.error(
                        at,
                        format!("expected `=` and an integer after `{x}`"),
                        HINT,
                    );
                };
                if store.get(x).is_some() {
                    return reader.error(name, format!("`{x}` is given twice"), "keep one of them");
                }
                store = store.with(x, reader.number(reader.span(&value))?);
            }
            Rule::printed => {
                for number in children(pair).filter(|part| part.as_rule() == Rule::number) {
                    let printed = store.printing(reader.number(reader.span(&number))?);
                    store = printed.map_err(|limit| source.error(at, limit.to_string()))?;
                }
            }
            Rule::rest if !pair.as_str().is_empty() => {
                return reader.error(at, "expected a variable and its value", HINT);
            }
            _ => {}
        }
    }
    match open {
        Some(at) => reader.error(at, "this store is never closed", HINT),
        None => Ok(store),
    }
}
