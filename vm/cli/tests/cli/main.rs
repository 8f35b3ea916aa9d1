//! The `atoll` binary, used as a user would.

mod doctor;
mod host;
mod java_home;
mod newcomer;
mod reports;
mod run;
mod site;
mod usage;
