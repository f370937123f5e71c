//! Words, datatypes and products.

pub mod builder;
mod datatypes;
mod products;
mod reader;
mod tools;
mod values;
mod words;
