//! The orders and limiters that the tests remap with.

use remap::{Limiter, Order, Remap};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scheme(pub Order, pub Limiter);

impl Scheme {
    pub const FIRST_ORDER: Self = Self(Order::First, Limiter::Default);
    pub const UNLIMITED: Self = Self(Order::Second, Limiter::None);
    pub const BARTH_JESPERSEN: Self = Self(Order::Second, Limiter::BarthJespersen);
    pub const PIECEWISE: Self = Self(Order::Second, Limiter::Piecewise);
    pub const STEEPENING: Self = Self(Order::Second, Limiter::Steepening);
    pub const ALL: [Self; 5] =
        [Self::FIRST_ORDER, Self::UNLIMITED, Self::BARTH_JESPERSEN, Self::PIECEWISE, Self::STEEPENING];

    pub fn set(self, remap: &mut Remap) -> &mut Remap {
        remap.set_order(self.0);
        remap.set_limiter(self.1);
        remap
    }

    pub fn is_piecewise(self) -> bool {
        [Self::PIECEWISE, Self::STEEPENING].contains(&self)
    }

    /// The documented ghost depth for small moves.
    pub fn ghost_layers(self) -> usize {
        1 + usize::from(self != Self::FIRST_ORDER) + usize::from(self.is_piecewise())
    }
}
