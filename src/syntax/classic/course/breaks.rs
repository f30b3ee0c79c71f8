//! Line breaks that end a command.

use super::script::{ASSIGNS, Mark, Script};

impl Script<'_> {
    /// Keeps an expression from taking the start of the next line as its argument. In a language
    /// that `applies` functions, that line must be an assignment.
    pub fn break_lines(&mut self, applies: bool) {
        for index in self.indices().skip(1) {
            let (before, own) = (self.before(index), self.at(index));
            let is_argument = own.starts_operand() && !own.is(&["{"]) || own.is(&[Mark::STEP]);
            let is_factorial = before.is(&["!"]) && self.before(index - 1).ends_operand();
            let joins = (before.ends_operand() || is_factorial) && is_argument;
            if own.indent.is_some() && joins && (!applies || self.assigns(index)) {
                let gap = before.range().end..own.start;
                if let Some(at) = self.text[gap.clone()].find('\n').map(|at| gap.start + at) {
                    self.write(at..at + 1, Mark::LINE_BREAK);
                }
            }
        }
    }

    fn assigns(&self, index: usize) -> bool {
        let target = self.skip(index, |own| own.is(&["(", Mark::STEP]));
        let sign = self.at(target + 1);
        self.at(target).is_name()
            && (self.at(index).is(&[Mark::STEP])
                || sign.is(ASSIGNS)
                || sign.is(&[",", Mark::STEP, Mark::FROM_INPUT])
                || sign.is(&["="]) && target == index)
    }
}
