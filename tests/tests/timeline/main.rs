//! `stopwatch timeline`.

#[cfg(feature = "browser")]
mod browser;
mod content;
mod files;
#[cfg(feature = "browser")]
mod page;

use std::fs;

use stopwatch_tests::Folder;

/// Markup, in a name, in a comment and as output, with characters that XML forbids.
const HOSTILE: &str = "\
// </li></aside><script>document.title = 'broken'</script> <img src=x> ]]> &amp; \u{FFFE} \u{7}
Main() {
    時計 = watch
    start 時計
    parallel {
        do { /* \"><b> */ sleep 1 out 60 out 47 out 115 out 118 out 103 out 62 out 38 out 34 out 0 out 27 out 0xFFFF }
    }
}";
const HOSTILE_NAME: &str = "<i a='\"'>&\u{1}.sw";

/// Draws a program, and gives the file that `extension` chooses.
#[track_caller]
fn draw(name: &str, source: &str, extension: &str, options: &[&str]) -> String {
    let (folder, output) = (Folder::new(), format!("out.{extension}"));
    folder.write(name, source);
    folder.write("keys", "1.5 97\n");
    let outcome = folder.stopwatch(&[&["timeline", name, "-o", &output], options].concat());
    assert_eq!(outcome.status(), Some(0), "{}", outcome.stderr);
    fs::read_to_string(folder.path().join(output)).unwrap()
}
