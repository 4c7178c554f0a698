//! What is learnt once for all the jobs of a run.

use crate::error::Result;
use std::sync::{Arc, Mutex, PoisonError};
use std::{any::Any, collections::HashMap};

/// What the jobs of one run have learnt, by a description of what it was learnt from.
#[derive(Default)]
pub struct Memo(Mutex<HashMap<String, Arc<dyn Any + Send + Sync>>>);

impl Memo {
    /// Jobs that ask at once may each make the same thing, which is better than one waiting for the other.
    pub fn get_or_make<T: Any + Send + Sync>(&self, key: String, make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known().get(&key).and_then(|found| found.clone().downcast().ok()) {
            return Ok(found);
        }
        let made = Arc::new(make()?);
        known().insert(key, made.clone());
        Ok(made)
    }
}
