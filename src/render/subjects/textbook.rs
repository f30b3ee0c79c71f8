//! placeholder
use crate::induction::ShownProof;
use crate::render::Document;
use crate::rules::Rules;
pub fn theorem(_: &mut Document, _: &Rules, _: &ShownProof) -> std::io::Result<()> {
    Ok(())
}
