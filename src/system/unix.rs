//! What Linux and macOS have in common.

pub mod signals {
    use std::io;
    use std::sync::Arc;
    use std::sync::atomic::AtomicUsize;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::{flag, low_level};

    /// Makes a write past `ulimit -f` fail like a write to a full disk, where it would end the process.
    pub fn survive_file_size_limit() {
        let _ = flag::register(SIGXFSZ, Arc::default());
    }

    /// When a signal comes that would end the process, stores it in `caught` and has another thread `handle` it.
    pub fn watch(caught: &Arc<AtomicUsize>, handle: fn(i32)) -> io::Result<()> {
        let mut fatal = vec![SIGHUP, SIGINT, SIGQUIT, SIGTERM];
        fatal.retain(|&signal| !crate::system::is_ignored(signal));
        let mut signals = Signals::new(&fatal)?;
        std::thread::Builder::new().spawn(move || signals.forever().for_each(handle))?;
        fatal.iter().try_for_each(|&signal| flag::register_usize(signal, caught.clone(), signal as usize).map(drop))
    }

    /// Ends the process as the signal would have.
    pub fn obey(signal: i32) {
        let _ = low_level::emulate_default_handler(signal);
    }
}

pub mod permissions {
    use std::fs::{DirBuilder, File, Permissions};
    use std::io;
    use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
    use std::path::Path;

    pub fn create_private_folder(path: &Path) -> io::Result<()> {
        DirBuilder::new().mode(0o700).create(path)
    }

    /// Whoever the umask lets read it may run it.
    pub fn make_executable(file: &File) -> io::Result<()> {
        let bits = file.metadata()?.permissions().mode();
        file.set_permissions(Permissions::from_mode(bits | (bits & 0o444) >> 2))
    }
}
