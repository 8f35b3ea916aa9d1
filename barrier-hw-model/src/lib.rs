//! A model of picoJava-II's write barrier and of an associative scope-stack unit.
