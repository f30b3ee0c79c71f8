//! `let … in … end`, whose body runs to its `end`.

use super::script::{Mark, Script};

impl Script<'_> {
    /// Gives each `let` an `end`. `None` if there is no `let`, or if the `end`s are too few.
    pub fn close_lets(mut self) -> Option<Self> {
        let is_end = |script: &Script, index: usize| {
            let next = script.at(index + 1);
            script.at(index).is(&["end"])
                && !(next.is(&["if", "while", "for"]) && next.indent.is_none())
        };
        let count = |words| self.lexemes.iter().filter(|own| own.is(words)).count();
        let ends = self.indices().filter(|&index| is_end(&self, index)).count();
        // An `end` closes an `if` or a loop only if the others can spare it.
        let mut spare =
            ends.checked_sub(count(&["let", "begin"])).filter(|_| count(&["let"]) > 0)?;
        let mut open: Vec<usize> = Vec::new();
        for index in self.indices() {
            let own = self.at(index);
            if own.is(&["let", "begin", "then", "do"]) {
                open.push(index);
            } else if is_end(&self, index) {
                while spare == 0 && open.pop_if(|at| self.at(*at).is(&["then", "do"])).is_some() {}
                let opener = open.pop()?;
                spare -= usize::from(self.at(opener).is(&["then", "do"]));
                if self.at(opener).is(&["let"]) {
                    let start = self.at(opener).start;
                    self.write(start..start + "let".len(), Mark::OPEN_LET);
                    self.respell(index, Mark::CLOSE_LET);
                }
            } else if own.is(super::script::CLOSERS) {
                open.pop_if(|at| self.at(*at).is(&["then", "do"]));
            }
        }
        Some(self)
    }
}
