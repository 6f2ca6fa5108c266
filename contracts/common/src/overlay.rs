//! Holds writes back until a piece of work has succeeded.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::iter;
use std::ops::Bound;

use cosmwasm_std::{Order, Record, Storage};

use crate::error::Result;

pub struct Overlay<'a> {
    below: &'a dyn Storage,
    /// `None` marks a removal.
    writes: BTreeMap<Vec<u8>, Option<Vec<u8>>>,
    /// A chain charges for every read, and each ballot of a batch reads the same settings.
    reads: RefCell<BTreeMap<Vec<u8>, Option<Vec<u8>>>>,
}

impl<'a> Overlay<'a> {
    pub fn new(below: &'a dyn Storage) -> Self {
        Self { below, writes: BTreeMap::new(), reads: RefCell::default() }
    }
}

/// Keeps all that `work` wrote, or nothing if it fails. A key used many times is paid for once.
pub fn atomically<T>(storage: &mut dyn Storage, work: impl FnOnce(&mut dyn Storage) -> Result<T>) -> Result<T> {
    let mut overlay = Overlay::new(storage);
    let value = work(&mut overlay)?;
    for (key, write) in overlay.writes {
        match write {
            Some(value) => storage.set(&key, &value),
            None => storage.remove(&key),
        }
    }
    Ok(value)
}

impl Storage for Overlay<'_> {
    fn get(&self, key: &[u8]) -> Option<Vec<u8>> {
        if let Some(value) = self.writes.get(key).or(self.reads.borrow().get(key)) {
            return value.clone();
        }
        let value = self.below.get(key);
        self.reads.borrow_mut().insert(key.to_vec(), value.clone());
        value
    }

    fn set(&mut self, key: &[u8], value: &[u8]) {
        self.writes.insert(key.to_vec(), Some(value.to_vec()));
    }

    fn remove(&mut self, key: &[u8]) {
        self.writes.insert(key.to_vec(), None);
    }

    fn range<'b>(
        &'b self,
        start: Option<&[u8]>,
        end: Option<&[u8]>,
        order: Order,
    ) -> Box<dyn Iterator<Item = Record> + 'b> {
        if start.zip(end).is_some_and(|(start, end)| start >= end) {
            return Box::new(iter::empty());
        }
        let bounds = (start.map_or(Bound::Unbounded, Bound::Included), end.map_or(Bound::Unbounded, Bound::Excluded));
        // The next write in the order of reading lies last.
        let mut writes: Vec<_> = self.writes.range::<[u8], _>(bounds).collect();
        if order == Order::Ascending {
            writes.reverse();
        }
        let mut below = self.below.range(start, end, order).peekable();
        Box::new(iter::from_fn(move || loop {
            let Some(&(key, write)) = writes.last() else { return below.next() };
            let earlier = |(other, _): &Record| if order == Order::Ascending { other < key } else { other > key };
            if let Some(record) = below.next_if(earlier) {
                return Some(record);
            }
            below.next_if(|(other, _)| other == key);
            writes.pop();
            if let Some(value) = write {
                return Some((key.clone(), value.clone()));
            }
        }))
    }
}
