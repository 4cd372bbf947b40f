//! Tickets, by which a language binding knows a freed handle from a live one at the same address.
//!
//! Fortran may copy an object without calling any of its procedures. A copy can then outlive the handle, and even
//! end up at the owner's old address, so the record of live handles must be kept outside the objects. This list is
//! the only state that handles share, and only hosts that ask for a ticket use it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::guard::guard;
use super::pointers::{check, store};
use crate::Result;
use crate::api::binding::{TryGrow, ensure};

/// A ticket is `serial * 2^32 + slot`, with a serial number from 1 to 2^31 - 1.
const SLOT_BITS: u32 = 32;

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Issued { ticket: i64 },
    Free { next: Option<usize> },
}

struct Tickets {
    slots: Vec<Slot>,
    first_free: Option<usize>,
    valid_count: usize,
    last_serial: i64,
}

static TICKETS: Mutex<Tickets> = Mutex::new(Tickets::NONE);

fn tickets() -> MutexGuard<'static, Tickets> {
    TICKETS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn slot_of(ticket: i64) -> usize {
    ticket as u32 as usize
}

impl Tickets {
    const NONE: Self = Self { slots: Vec::new(), first_free: None, valid_count: 0, last_serial: 0 };

    fn issue(&mut self) -> Result<i64> {
        let slot = self.first_free.unwrap_or(self.slots.len());
        ensure!(u32::try_from(slot).is_ok(), OutOfMemory, "ticket: all {slot} tickets are in use");
        if slot == self.slots.len() {
            self.slots.try_push(Slot::Free { next: None })?;
        }
        if let Slot::Free { next } = self.slots[slot] {
            self.first_free = next;
        }
        self.last_serial = self.last_serial % i64::from(i32::MAX) + 1;
        let ticket = (self.last_serial << SLOT_BITS) + slot as i64;
        self.slots[slot] = Slot::Issued { ticket };
        self.valid_count += 1;
        Ok(ticket)
    }

    fn is_valid(&self, ticket: i64) -> bool {
        self.slots.get(slot_of(ticket)) == Some(&Slot::Issued { ticket })
    }

    fn cancel(&mut self, ticket: i64) {
        if !self.is_valid(ticket) {
            return;
        }
        self.slots[slot_of(ticket)] = Slot::Free { next: self.first_free };
        self.first_free = Some(slot_of(ticket));
        self.valid_count -= 1;
        // A host that has freed every handle then holds none of our memory.
        if self.valid_count == 0 {
            *self = Self { last_serial: self.last_serial, ..Self::NONE };
        }
    }
}

/// For language bindings; hosts do not need it. Gives a positive number that is valid until it is cancelled.
///
/// The Fortran module keeps one with each handle, and so knows when a copy has outlived it. Any thread may
/// call the three ticket functions at any time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_ticket_issue(ticket: *mut i64) -> i32 {
    guard(|| {
        check("ticket", ticket)?;
        let issued = tickets().issue()?;
        // SAFETY: the host's promise about its pointer.
        unsafe { store(ticket, issued) };
        Ok(())
    })
}

/// Returns 1 for a ticket that has been issued and not cancelled, and 0 for any other number.
#[unsafe(no_mangle)]
pub extern "C" fn remap_ticket_is_valid(ticket: i64) -> i32 {
    tickets().is_valid(ticket).into()
}

/// Cancels a ticket. Any other number is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn remap_ticket_cancel(ticket: i64) {
    tickets().cancel(ticket);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ticket_is_valid_until_it_is_cancelled_and_never_again() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut tickets = Tickets::NONE;
        let mut valid = Vec::new();
        let mut cancelled = vec![0, -1];
        let mut most_at_once = 0;
        for _ in 0..1000 {
            if valid.is_empty() || random.bool() {
                valid.push(tickets.issue().unwrap());
            } else {
                cancelled.push(valid.swap_remove(random.usize(..valid.len())));
                tickets.cancel(*cancelled.last().unwrap());
            }
            tickets.cancel(cancelled[random.usize(..cancelled.len())]);
            most_at_once = most_at_once.max(valid.len());
            assert!(valid.iter().all(|&ticket| tickets.is_valid(ticket)));
            assert!(!cancelled.iter().any(|&ticket| tickets.is_valid(ticket)));
            assert!(tickets.slots.len() <= most_at_once, "slots are used again");
        }
        valid.into_iter().for_each(|ticket| tickets.cancel(ticket));
        assert_eq!(tickets.slots.capacity(), 0);
    }
}
