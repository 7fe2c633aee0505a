//! `stopwatch fmt` and files. The style itself is tested in the formatter's crate.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use rustix::fs::{XattrFlags, getxattr, setxattr};
use stopwatch_tests::{Folder, capture, stopwatch_path};

const MESSY: &str = "Main(){out 1 out 2}";
const TIDY: &str = "Main() {\n  out 1\n  out 2\n}\n";

#[test]
fn it_formats_a_folder_and_leaves_a_broken_file_alone() {
    let folder = Folder::new();
    let [broken, messy, other] = [("a.sw", "Main(){out 1+2}"), ("deep/b c.sw", MESSY), ("notes.txt", MESSY)]
        .map(|(name, text)| folder.write(name, text));
    let outcome = folder.stopwatch(&["fmt", "."]);
    assert_eq!(outcome.status(), Some(1));
    assert!(outcome.stderr.starts_with("error[syntax]"), "{}", outcome.stderr);
    assert_eq!([broken, messy, other].map(|path| fs::read_to_string(path).unwrap()), ["Main(){out 1+2}", TIDY, MESSY]);
    assert_eq!(folder.names(), ["a.sw", "deep", "notes.txt"]);
}

#[test]
fn check_shows_the_change_and_makes_none() {
    let folder = Folder::new();
    let messy = folder.write("messy.sw", MESSY);
    let outcome = folder.stopwatch(&["fmt", "--check", "messy.sw"]);
    assert_eq!(outcome.status(), Some(1));
    assert!(String::from_utf8(outcome.output).unwrap().contains("+  out 2\n"));
    assert_eq!(fs::read_to_string(messy).unwrap(), MESSY);

    folder.write("windows.sw", TIDY.replace('\n', "\r\n"));
    assert!(
        String::from_utf8(folder.stopwatch(&["fmt", "--check", "windows.sw"]).output).unwrap().contains("LF line ends")
    );

    folder.write("tidy.sw", TIDY);
    let outcome = folder.stopwatch(&["fmt", "--check", "tidy.sw"]);
    assert_eq!((outcome.status(), outcome.output), (Some(0), Vec::new()));
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::new();
    let outcome = capture(folder.command(&["fmt", "-"]), MESSY.as_bytes());
    assert_eq!((outcome.status(), outcome.output), (Some(0), TIDY.into()));
    let outcome = capture(folder.command(&["fmt", "-"]), b"Main() {");
    assert_eq!((outcome.status(), outcome.output), (Some(1), Vec::new()));
    assert_eq!(capture(folder.command(&["fmt", "--check", "-"]), MESSY.as_bytes()).status(), Some(1));
}

#[test]
fn a_script_stays_executable_and_a_link_stays_a_link() {
    let folder = Folder::new();
    let script = folder.write("script", MESSY);
    fs::set_permissions(&script, Permissions::from_mode(0o750)).unwrap();
    symlink("script", folder.path().join("link.sw")).unwrap();
    assert_eq!(folder.stopwatch(&["fmt", "link.sw"]).status(), Some(0));
    assert_eq!(fs::read_to_string(&script).unwrap(), TIDY);
    assert_eq!(script.metadata().unwrap().permissions().mode() & 0o777, 0o750);
    assert!(folder.path().join("link.sw").is_symlink());
}

#[test]
fn nothing_to_format_is_trouble() {
    let folder = Folder::new();
    for path in ["missing.sw", "."] {
        assert_eq!(folder.stopwatch(&["fmt", path]).status(), Some(2), "{path}");
    }
}

#[test]
fn hard_links_and_extended_attributes_are_kept() {
    let folder = Folder::new();
    let [linked, marked] = ["linked.sw", "marked.sw"].map(|name| folder.write(name, MESSY));
    fs::hard_link(linked, folder.path().join("twin")).unwrap();
    // Not every file system has them.
    let is_marked = setxattr(&marked, "user.mark", b"kept", XattrFlags::empty()).is_ok();
    assert_eq!(folder.stopwatch(&["fmt", "."]).status(), Some(0));
    assert_eq!(folder.names(), ["linked.sw", "marked.sw", "twin"]);
    for name in folder.names() {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), TIDY);
    }
    assert_eq!(getxattr(&marked, "user.mark", &mut [0; 4]).is_ok(), is_marked);
}

#[test]
fn a_linked_file_that_cannot_grow_is_left_as_it_was() {
    let (folder, source) = (Folder::new(), format!("Main(){{{}}}", "out 1 ".repeat(80)));
    let file = folder.write("long.sw", &source);
    fs::hard_link(&file, folder.path().join("twin")).unwrap();
    let mut command = Command::new("prlimit");
    command.arg("--fsize=512").arg(stopwatch_path()).arg("fmt").arg(&file);
    assert_eq!(capture(command, b"").status(), Some(2));
    assert_eq!(fs::read_to_string(file).unwrap(), source);
}
