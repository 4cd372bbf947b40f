//! The options that choose the numerical scheme, and the scheme that they amount to.

use std::ops::Range;

use super::choices::{Family, Method};
use crate::arrays::fields::FieldSet;
use crate::base::error::{Result, ensure, fail};
use crate::flux::scheme::{FluxScheme, Slope, StepLimit, Stepping};
use crate::reconstruct::limiter::{Limiter, Order, Scheme};

/// Options that do not depend on the mesh.
pub(super) struct Numerics {
    pub method: Method,
    pub order: Order,
    pub limiter: Limiter,
    pub steepness: f64,
    /// The host's tracers that share one limiter factor.
    pub linked: Range<usize>,
    /// The host's tracers that take the steepening limiter.
    pub steepened: Range<usize>,
    pub flux_correction: bool,
    pub min_substeps: usize,
}

impl Default for Numerics {
    fn default() -> Self {
        Self {
            method: Method::default(),
            order: Order::default(),
            limiter: Limiter::default(),
            steepness: 2.9,
            linked: 0..0,
            steepened: 0..0,
            flux_correction: true,
            min_substeps: 1,
        }
    }
}

impl Numerics {
    pub fn scheme(&self) -> Scheme {
        Scheme::new(self.order, self.limiter, self.steepness)
    }

    /// The scheme of the steepened tracers, if there are any.
    pub fn steep_scheme(&self) -> Option<Scheme> {
        (!self.steepened.is_empty()).then(|| Scheme::new(self.order, Limiter::Steepening, self.steepness))
    }

    pub fn flux_scheme(&self, is_mass: bool) -> FluxScheme {
        let slope = match self.limiter {
            Limiter::None => Slope::Centred,
            Limiter::Minmod => Slope::Minmod,
            Limiter::Superbee => Slope::Superbee,
            _ => Slope::MonotonisedCentral,
        };
        let slope = (self.order == Order::Second).then_some(slope);
        let corners = matches!(self.method, Method::Ctu | Method::MultipointCtu);
        let stepping = Stepping {
            multipoint: matches!(self.method, Method::MultipointDcu | Method::MultipointCtu),
            limit: if corners && !self.flux_correction { StepLimit::EdgeInflow } else { StepLimit::Outflow },
        };
        let corrected = is_mass || (self.flux_correction && slope != Some(Slope::Centred));
        FluxScheme { stepping, corners, slope, corrected }
    }

    /// Refuses a limiter that the method does not take. The two may be set in either order, so setters cannot.
    pub fn check_limiter(&self) -> Result {
        match (self.method.family(), self.limiter) {
            (Family::Overlap, Limiter::Minmod | Limiter::Mc | Limiter::Superbee) => fail!(
                Unsupported,
                "limiter: MINMOD, MC and SUPERBEE are for the flux methods, such as MULTIPOINT_CTU; the method \
                 OVERLAP takes DEFAULT, NONE, BARTH_JESPERSEN, PIECEWISE or STEEPENING"
            ),
            (Family::Flux, Limiter::BarthJespersen | Limiter::Piecewise | Limiter::Steepening) => fail!(
                Unsupported,
                "limiter: BARTH_JESPERSEN, PIECEWISE and STEEPENING are for the method OVERLAP; the flux \
                 methods take DEFAULT, NONE, MINMOD, MC or SUPERBEE"
            ),
            _ => Ok(()),
        }
    }

    /// `field_set` with its ranges of coupled, linked and steepened tracers filled in. The host counts its tracers
    /// from the one numbered `offset`, and the first `coupled` must share a batch.
    pub fn with_tracer_options<'a>(
        &self,
        field_set: &FieldSet<'a>,
        offset: usize,
        coupled: usize,
    ) -> Result<FieldSet<'a>> {
        let host_count = field_set.tracer_count - offset;
        let in_call = |option: &str, Range { start, end }: Range<usize>| {
            if start >= host_count {
                return Ok(0..0);
            }
            ensure!(
                end <= host_count,
                BadSize,
                "the call has {host_count} tracers, but {option} chose {} from number {start}, counted from 0; \
                 pass them all, or change the option",
                end - start
            );
            Ok(offset + start..offset + end)
        };
        let linked = in_call("set_linked_tracers", self.linked.clone())?;
        let steepened = in_call("set_steepened_tracers", self.steepened.clone())?;
        let both = linked.clone().filter(|number| steepened.contains(number)).count();
        ensure!(
            both == 0 || both == linked.len(),
            Unsupported,
            "{both} of the {} linked tracers are steepened; they share a limiter, so give \
             set_steepened_tracers all of them or none",
            linked.len()
        );
        ensure!(
            steepened.is_empty() || self.method.family() != Family::Flux,
            Unsupported,
            "set_steepened_tracers is for the method OVERLAP; the flux methods' steepest limiter is SUPERBEE"
        );
        Ok(FieldSet { coupled, linked, steepened, ..*field_set })
    }
}
