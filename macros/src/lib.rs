//! The pattern compiler behind `flipmatch`.
