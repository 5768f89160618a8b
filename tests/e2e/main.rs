//! End-to-end tests, which run the `l3` executable as a user would. They are one binary, to link once.

mod support;

mod usage;
