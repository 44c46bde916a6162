//! What a CI pipeline relies on, tried on the real binaries through a shell.
#![cfg(target_os = "linux")]

mod batch;
mod docs;
mod faults;
mod first_use;
mod floats;
mod interface;
mod library;
mod limits;
mod readings;
mod samples;
mod saved;
mod scratch;
mod shards;
mod stand_in;
