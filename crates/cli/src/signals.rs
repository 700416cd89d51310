//! An interruption deletes the outputs that are not yet in their places.

fn stop() -> ! {
    hxlab_pipeline::abandon();
    std::process::exit(130)
}

/// Whether the run is to outlive its terminal, as under `nohup`. Only Linux tells, so elsewhere one that writes its
/// messages to no terminal is taken to.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.map_or_else(|| !std::io::IsTerminal::is_terminal(&std::io::stderr()), |signals| signals & 1 == 1)
}

/// If this fails, an interruption still leaves earlier outputs whole; it only leaves a hidden file too.
#[cfg(unix)]
pub(crate) fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let watched = [SIGINT, SIGTERM].into_iter().chain((!ignores_hang_up()).then_some(SIGHUP));
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(watched) {
        drop(std::thread::Builder::new().spawn(move || signals.forever().next().map(|_| stop())));
    }
}

#[cfg(not(unix))]
pub(crate) fn watch() {
    drop(ctrlc::set_handler(|| stop()));
}
