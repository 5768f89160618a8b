//! Random well-typed programs, and the properties tested on them.
