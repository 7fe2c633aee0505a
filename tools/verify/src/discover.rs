//! Finds the programs in a folder.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// The `.sw` files under a folder in order of name, hidden ones aside, or the path itself if it is no folder.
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
        if path.extension().is_some_and(|extension| extension == "sw") && !path.is_dir() {
            programs.push(path);
        }
    }
    Ok(programs)
}
