//! A block heap with a real-time collector, and immortal and scoped areas.
