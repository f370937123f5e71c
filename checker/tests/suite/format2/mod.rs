//! Words, datatypes and products.

mod builder;
mod datatypes;
mod products;
mod reader;
mod tools;
mod values;
mod words;
