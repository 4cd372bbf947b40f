//! Local relaxation, through the public interface.

mod refusals;
