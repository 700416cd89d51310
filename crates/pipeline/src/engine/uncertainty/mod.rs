//! What all steps share in carrying uncertainty. The arithmetic on sources is in `hxlab_stats::sources`.

pub(crate) mod coverage;
pub(crate) mod listed;
pub(crate) mod results;
pub(crate) mod simulation;
pub(crate) mod slopes;
pub(crate) mod stated;
