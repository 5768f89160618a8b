//! For a system without Unix's signals and permissions.

pub mod signals {
    use std::io;
    use std::sync::Arc;
    use std::sync::atomic::AtomicUsize;

    pub fn survive_file_size_limit() {}

    pub fn watch(_: &Arc<AtomicUsize>, _: fn(i32)) -> io::Result<()> {
        Ok(())
    }

    pub fn obey(_: i32) {}
}

pub mod permissions {
    use std::fs::{self, File};
    use std::io;
    use std::path::Path;

    pub fn create_private_folder(path: &Path) -> io::Result<()> {
        fs::create_dir(path)
    }

    pub fn make_executable(_: &File) -> io::Result<()> {
        Ok(())
    }
}
