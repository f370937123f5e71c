//! A place for what a theory has to remember in a structure that all theories share.

use std::any::Any;

/// At most one value of each type.
#[derive(Default)]
pub(crate) struct Extensions(Vec<Box<dyn Any + Send + Sync>>);

impl Extensions {
    /// The value of a type, which begins as its default.
    pub(crate) fn get<T: Any + Default + Send + Sync>(&mut self) -> &mut T {
        let position = self.0.iter().position(|value| value.is::<T>()).unwrap_or(self.0.len());
        if position == self.0.len() {
            self.0.push(Box::new(T::default()));
        }
        self.0[position].downcast_mut().expect("the value at this position has the type")
    }
}
