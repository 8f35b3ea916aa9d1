//! All that Atoll knows of the class library.

pub mod caches;
pub mod call_sites;
pub mod classes;
pub mod injected;
pub mod installation;
pub mod java;
pub mod launch;
pub mod natives;
pub mod shortcuts;
pub mod snapshots;
