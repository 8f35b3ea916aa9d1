//! Limits that several isolates draw on together.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// An amount of something, such as blocks or open files. Its clones are the same quota.
#[derive(Clone, Debug)]
pub struct Quota {
    limit: u64,
    used: Arc<AtomicU64>,
}

impl Quota {
    /// A quota of which nothing is used.
    pub fn new(limit: u64) -> Self {
        Self { limit, used: Arc::default() }
    }

    /// The most that all its charges can add up to.
    pub fn limit(&self) -> u64 {
        self.limit
    }

    /// What its charges add up to now.
    pub fn used(&self) -> u64 {
        self.used.load(Relaxed)
    }

    /// A charge of nothing yet.
    pub fn open(&self) -> Charge {
        Charge { quota: self.clone(), amount: 0 }
    }

    /// A charge of `amount`, if that much is left.
    pub fn charge(&self, amount: u64) -> Option<Charge> {
        let mut charge = self.open();
        charge.add(amount).then_some(charge)
    }
}

/// A part of a [`Quota`], which is given back when this is dropped.
#[derive(Debug)]
pub struct Charge {
    quota: Quota,
    amount: u64,
}

impl Charge {
    /// Its quota.
    pub fn quota(&self) -> &Quota {
        &self.quota
    }

    /// How much it holds.
    pub fn amount(&self) -> u64 {
        self.amount
    }

    /// Takes all of `amount` and returns true, or else nothing.
    #[must_use]
    pub fn add(&mut self, amount: u64) -> bool {
        let fits = |used: u64| used.checked_add(amount).filter(|&total| total <= self.quota.limit);
        let is_taken = self.quota.used.fetch_update(Relaxed, Relaxed, fits).is_ok();
        self.amount += if is_taken { amount } else { 0 };
        is_taken
    }

    /// Takes as much of `amount` as is left, and returns how much that was.
    pub fn add_up_to(&mut self, amount: u64) -> u64 {
        let share = |used: u64| amount.min(self.quota.limit - used);
        let (Ok(used) | Err(used)) = self.quota.used.fetch_update(Relaxed, Relaxed, |used| Some(used + share(used)));
        let taken = share(used);
        self.amount += taken;
        taken
    }

    /// Gives back `amount`, or all that it holds if that is less.
    pub fn remove(&mut self, amount: u64) {
        let amount = amount.min(self.amount);
        self.amount -= amount;
        self.quota.used.fetch_sub(amount, Relaxed);
    }

    /// Gives back all that it holds.
    pub fn clear(&mut self) {
        self.remove(u64::MAX);
    }

    /// Never gives back what it holds.
    pub fn spend(mut self) {
        self.amount = 0;
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn charges_share_a_limit_and_give_back_all_but_what_is_spent() {
        let quota = Quota::new(10);
        let (mut one, mut other) = (quota.open(), quota.open());
        assert!(one.add(6) && !other.add(5) && !other.add(u64::MAX));
        quota.charge(1).unwrap().spend();
        assert_eq!(other.add_up_to(5), 3);
        drop(one);
        assert_eq!(other.add_up_to(u64::MAX), 6);
    }
}
