//! The `atoll` binary, used as a user would.

mod host;
mod newcomer;
mod reports;
mod run;
mod site;
mod usage;
