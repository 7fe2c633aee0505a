//! Finds the programs in a folder.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// The `.sw` files under a folder in order of name, or the path itself if it is no folder.
///
/// What is hidden is passed over, and so are pipes, sockets and devices, which nobody may be writing to.
pub fn find_programs(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.metadata()?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut programs = Vec::new();
    let walk = WalkDir::new(path).sort_by_file_name().into_iter();
    for entry in
        walk.filter_entry(|entry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let path = entry?.into_path();
        // A link that leads nowhere is kept, for whoever reads it to report.
        if path.extension().is_some_and(|extension| extension == "sw") && (path.is_file() || !path.exists()) {
            programs.push(path);
        }
    }
    Ok(programs)
}
