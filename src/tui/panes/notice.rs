//! The lines above the footer: what the invariants have come to, and how the view ends once the
//! user is there. Their number decides the layout, so they are given rather than drawn.

use crate::model::Reason;
use crate::session::{ProofView, View};
use crate::syntax::Text;
use crate::tui::state::Workspace;

pub fn text(workspace: &Workspace) -> Option<Text> {
    let (session, navigator) = (workspace.session(), &workspace.navigator);
    match navigator.view() {
        View::Proof => session.hoare.as_ref().map(proof_verdict),
        // Side by side, each run's title says how it ends.
        view if view.follows_run() && navigator.runs().beside.is_some() => {
            session.remark(view, Reason::with_keys)
        }
        view => session.notice(view, Reason::with_keys),
    }
}

fn proof_verdict(view: &ProofView) -> Text {
    match (view.proof(), view.prover.findings()) {
        (Err(error), _) => Text::prose(&error.brief_with_advice()),
        (Ok(_), Some(findings)) => findings.verdict.clone(),
        (Ok(_), None) => Text::prose("solving"),
    }
}
