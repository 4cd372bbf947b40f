//! Whether the arrays of one call keep apart in memory.

use super::cargo::{Cargo, Channel};
use crate::base::error::Result;

impl Cargo<'_> {
    /// Refuses an output that shares memory with anything but its own input.
    pub fn check_memory(&self) -> Result {
        for (number, Channel { output, .. }) in self.channels().enumerate() {
            output.check_strides()?;
            for (other_number, other) in self.channels().enumerate() {
                if other_number != number || !output.reader().is(&other.input) {
                    output.check_apart(&other.input)?;
                }
                if other_number < number && !other.output.reader().is(&other.input) {
                    output.check_apart(&other.output.reader())?;
                }
            }
        }
        Ok(())
    }
}
