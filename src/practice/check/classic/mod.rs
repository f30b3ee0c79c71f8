//! What checking knows of the classic languages, While and λ. No other file here names a construct.

pub mod mathematics;
pub mod roles;
