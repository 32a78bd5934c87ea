//! Patterns compiled to plain loops.
