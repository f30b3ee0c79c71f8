//! Semantic functions: the equations of a rule file that `denote` unfolds, as they are written and
//! as they are compiled.

mod code;
mod compiler;
mod first_order;
mod functions;

pub use code::{
    Check, Clause, Code, CompiledExpression, CompiledFunction, FunctionSource, PatternTest,
    Recursion,
};

pub use first_order::first_order_functions;
pub use functions::{
    Authorship, Condition, Equation, Evaluation, SemanticFunction, Semantics, is_pattern,
};
