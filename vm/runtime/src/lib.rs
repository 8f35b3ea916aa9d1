//! A Java virtual machine for real-time and multi-application work.
