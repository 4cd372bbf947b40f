//! The plain types from lower layers that a binding to another language needs, to call the engine.

pub(crate) use crate::arrays::fields::Field;
pub(crate) use crate::arrays::strided::{Name, Reader, Writer};
pub(crate) use crate::base::error::{ensure, fail};
pub(crate) use crate::base::memory::TryGrow;
pub(crate) use crate::base::panics::{contain, report_quietly};
pub(crate) use crate::hydro::corner_masses::HostCorners;
pub(crate) use crate::hydro::driver::{Centering, HydroState, StateMass};
pub(crate) use crate::rezone::{BoxGrid, FieldMonitor, Nodes, Outcome, Ramp};
