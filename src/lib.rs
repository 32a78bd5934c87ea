//! Holds the workspace's tests and examples.
