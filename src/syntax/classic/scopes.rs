//! `int x;` inside a block looks local, and is not.

use super::reader::{Declaration, Reader};
use crate::model::{Name, Term};
use std::collections::BTreeMap;

impl Reader<'_> {
    /// Warns where C would give a name two variables and `program` has one.
    pub fn warn_of_scopes(&mut self, program: &Term) {
        let mut by_name = BTreeMap::<Name, Vec<Declaration>>::new();
        for declaration in std::mem::take(&mut self.declarations) {
            if let Some(x) = declaration.variable.as_var() {
                by_name.entry(x).or_default().push(declaration);
            }
        }
        if by_name.is_empty() {
            return;
        }
        let mut shared = BTreeMap::new();
        for (x, all) in &mut by_name {
            all.sort_by_key(|own| (own.block.start(), usize::MAX - own.block.end()));
            all.dedup_by_key(|own| own.block);
            let nested = all.windows(2).find(|pair| pair[1].block.start() < pair[0].block.end());
            shared.extend(nested.map(|pair| (*x, pair[1].variable.span())));
        }
        for part in program.subterms() {
            let Some((x, all)) = part.as_var().and_then(|x| by_name.get_key_value(&x)) else {
                continue;
            };
            let at = part.span().start();
            let earlier = &all[..all.partition_point(|own| own.block.start() <= at)];
            if earlier.last().is_none_or(|own| own.block.end() <= at) {
                shared.entry(*x).or_insert(all[0].variable.span());
            }
        }
        for (x, at) in shared {
            let message = format!("a block is no scope: this `{x}` is the `{x}` outside it");
            self.warn(
                at,
                message,
                &format!("for a local variable, write `let {x} = 0 in {{ … }}`"),
            );
        }
    }
}
