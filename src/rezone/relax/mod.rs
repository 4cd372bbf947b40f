//! Local relaxation of any mesh: damped Newton steps on the condition number of each corner against a reference.
//!
//! | Files | Job |
//! |---|---|
//! | `cells` | what a kind of mesh provides |
//! | `roles`, `stencils`, `walls` | tables that depend only on the topology and the reference |
//! | `algebra`, `corner`, `setting` | a corner's quality, and the score that decides whether its nodes move |
//! | `star` | one node's move |
//! | `arcs`, `widths`, `guard` | what limits it: the walls, `max_move`, and the quality of its corners |
//! | `pass` | all nodes' moves, on threads |
//! | `arrays`, `relaxer` | a host's call |

mod algebra;
mod arcs;
mod arrays;
mod cells;
mod corner;
mod guard;
mod pass;
mod relaxer;
mod roles;
mod setting;
mod star;
mod stencils;
mod walls;
mod widths;

pub(crate) use self::relaxer::{RelaxCall, Relaxer};
pub(crate) use self::setting::RelaxOptions;
