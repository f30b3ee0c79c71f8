//! A property that fails is reported on the smallest program that it fails on.

use super::{parsed, rules, shown};
use crate::engine::shrink;
use crate::model::{Configuration, Op};
use crate::rules::Rules;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// `property` asserts what it likes of a program. Gives its results.
pub fn for_all<T>(
    rules: &Rules,
    programs: impl IntoIterator<Item = Configuration>,
    property: impl Fn(&Configuration) -> T,
) -> Vec<T> {
    let attempt = |program: &Configuration| catch_unwind(AssertUnwindSafe(|| property(program)));
    let check = |program| {
        attempt(&program).unwrap_or_else(|_| {
            let smallest = shrink(rules, program, &|smaller| attempt(smaller).is_err());
            // The last message but one is then the property's own, about this program.
            _ = attempt(&smallest);
            panic!("{}\nfails on {}", rules.source.text, shown(rules, &smallest))
        })
    };
    programs.into_iter().map(check).collect()
}

#[test]
fn a_failing_program_is_shrunk() {
    let imp = rules("imp");
    let program = parsed(&imp, "x := 3; while x > 0 do (y := 1 + x * (y - 2); x := x - 1)");
    let has_no_product = |program: &Configuration| {
        assert!(program.parts().flat_map(|part| part.subterms()).all(|t| t.op() != Some(Op::MUL)))
    };
    let failure = catch_unwind(AssertUnwindSafe(|| for_all(&imp, [program], has_no_product)));
    let message = failure.unwrap_err().downcast::<String>().unwrap();
    assert!(message.ends_with("fails on imp: ⟨x * y, {}⟩"), "{message}");
}
