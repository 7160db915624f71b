//! Tests of the public readers and writers.

mod network_formats;
mod network_support;
mod network_tables;
mod network_writing;
