//! The files themselves.

use std::fs;

use stopwatch_tests::{Folder, repository};

use crate::{HOSTILE, HOSTILE_NAME, draw};

#[test]
fn text_stays_text_in_a_picture_and_a_trace() {
    let written = r#"writes "</svg>&"\u{0}\u{1b}\u{ffff}""#;
    let svg = draw(HOSTILE_NAME, HOSTILE, "svg", &[]);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> = document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect();
    for expected in [written, r#"<i a='"'>&\u{1}.sw"#, "時計"] {
        assert!(texts.iter().any(|text| text.starts_with(expected)), "{expected}");
    }

    let trace: serde_json::Value = serde_json::from_str(&draw(HOSTILE_NAME, HOSTILE, "json", &[])).unwrap();
    assert!(trace["traceEvents"].as_array().unwrap().iter().any(|event| event["name"] == written));
}

#[test]
fn text_stays_text_in_a_page() {
    let page = draw(HOSTILE_NAME, HOSTILE, "html", &[]);
    assert!(page.contains("&lt;/li&gt;&lt;/aside&gt;&lt;script&gt;"));
    assert_eq!(["<script", "</svg>", "<img", "<i "].map(|tag| page.matches(tag).count()), [1, 1, 0, 0]);
}

#[test]
fn deep_and_wide_programs_are_drawn() {
    let deep: String = (1..3000).map(|n| format!("f{n}() {{ parallel {{ f{}() }} }}\n", n - 1)).collect();
    let wide = "sleep 1 ".repeat(20_000);
    for source in
        [format!("f0() {{ sleep 1 }} {deep} Main() {{ f2999() }}"), format!("Main() {{ parallel {{ {wide} }} }}")]
    {
        let svg = draw("program.sw", &source, "svg", &[]);
        assert!(svg.matches(r#"class="lane""#).count() >= 3000 && svg.len() < 16 << 20);
    }
}

#[test]
fn nothing_is_written_when_there_is_nothing_to_draw() {
    let folder = Folder::new();
    folder.write("good.sw", "Main() { out 97 }");
    folder.write("bad.sw", "Main() { out }");
    folder.write("source.svg", "Main() {}");
    let cases: [(&[&str], i32, &str); 5] = [
        (&["good.sw", "-o", "out.png"], 2, ".svg, .html or .json"),
        (&["good.sw", "-o", "out.svg", "--keys", "missing"], 2, "cannot read the key script"),
        (&["good.sw", "-o", "out.svg", "--max-events", "0"], 2, "--max-events"),
        (&["source.svg", "-o", "source.svg"], 2, "would overwrite the source"),
        (&["bad.sw", "-o", "out.svg"], 1, "error[syntax]"),
    ];
    for (arguments, status, cause) in cases {
        let outcome = folder.stopwatch(&[&["timeline"], arguments].concat());
        assert!(outcome.status() == Some(status) && outcome.stderr.contains(cause), "{}", outcome.stderr);
        assert!(outcome.output.is_empty());
    }
    assert_eq!(folder.names(), ["bad.sw", "good.sw", "source.svg"]);
}

#[test]
fn the_picture_in_the_docs_is_current() {
    let read = |path: &str| fs::read_to_string(repository().join(path)).unwrap();
    assert!(
        draw("examples/divide.sw", &read("examples/divide.sw"), "svg", &[]) == read("docs/timeline.svg"),
        "run `stopwatch timeline examples/divide.sw -o docs/timeline.svg`"
    );
}
