//! The page and the picture in a real browser.

use serde_json::json;

use crate::browser::Browser;
use crate::{HOSTILE, HOSTILE_NAME, draw};

const PROGRAM: &str = "Main() {
    parallel {
        sleep 10
        do {
            wait in
            sleep 0.123456789
        }
    }
}";
const SHORT_SLEEP: &str = r#".item.sleep[data-lines$="-6"] rect"#;

fn open_page() -> Browser {
    Browser::open("page.html", &draw("program.sw", PROGRAM, "html", &["--keys", "keys"]))
}

#[test]
fn pointing_at_a_bar_shows_its_exact_times_and_lights_its_line() {
    let mut browser = open_page();
    let shown = "[tip.hidden ? '' : tip.textContent, [...document.querySelectorAll('.lit')].map(li => li.textContent)]";
    let (bar, _) = browser.locate(SHORT_SLEEP);
    browser.mouse("mouseMoved", bar, json!({}));
    let tip = "sleep 0.123456789\nfrom 1.5 s to 1.623456789 s (0.123456789 s)\nprogram.sw:6:13";
    assert_eq!(browser.evaluate(shown), json!([tip, ["            sleep 0.123456789"]]));

    browser.mouse("mouseMoved", [5.0, 5.0], json!({}));
    assert_eq!(browser.evaluate(shown), json!(["", []]));
    browser.assert_quiet();
}

#[test]
fn the_wheel_zooms_a_drag_pans_and_a_button_goes_back() {
    let mut browser = open_page();
    let is_near = |a: f64, b: f64| (a - b).abs() < 3.0;
    let labels =
        "[...document.querySelectorAll('.ticks text, .item text:not([display=none])')].map(t => t.textContent)";
    let has_label =
        |browser: &mut Browser, text: &str| browser.evaluate(labels).as_array().unwrap().contains(&json!(text));
    let (bar, width) = browser.locate(SHORT_SLEEP);
    assert!(!has_label(&mut browser, "sleep 0.123456789"));

    browser.mouse("mouseWheel", [bar[0].round(), bar[1]], json!({"deltaX": 0, "deltaY": -1500}));
    let (zoomed, zoomed_width) = browser.locate(SHORT_SLEEP);
    assert!(is_near(zoomed_width / 32.0, width) && (zoomed[0] - bar[0]).abs() < 32.0, "{zoomed:?} {zoomed_width}");
    assert!(has_label(&mut browser, "sleep 0.123456789") && has_label(&mut browser, "1.60 s"));

    browser.drag(zoomed, [zoomed[0] + 100.0, zoomed[1]]);
    let (panned, _) = browser.locate(SHORT_SLEEP);
    assert!(panned[0] > zoomed[0] + 50.0);

    browser.click("#reset");
    let (back, back_width) = browser.locate(SHORT_SLEEP);
    assert!(is_near(back[0], bar[0]) && is_near(back_width, width));
    browser.assert_quiet();
}

#[test]
fn a_fold_moves_with_the_bars_and_ticks_count_from_its_end() {
    let source = "Main() { sleep 1e20 sleep 2 sleep 2 }";
    let mut browser = Browser::open("page.html", &draw("program.sw", source, "html", &[]));
    let ticks = "[...document.querySelectorAll('.ticks text')].map(tick => tick.textContent)";
    browser.click("#reset");
    let ticks = browser.evaluate(ticks);
    assert_eq!(ticks.as_array().unwrap()[..4], ["0 s", "≈1.00e20 s", "+1.0 s", "+1.5 s"]);

    let (fold, width) = browser.locate(".fold rect");
    browser.mouse("mouseWheel", fold, json!({"deltaX": 0, "deltaY": -300}));
    let (zoomed, bar) = (browser.locate(".fold rect").1, browser.locate(".item.sleep rect").1);
    assert!(zoomed > 1.4 * width && (zoomed - bar).abs() < 3.0, "{width} {zoomed} {bar}");
    browser.assert_quiet();
}

#[test]
fn a_page_shows_markup_as_text() {
    let mut browser = Browser::open("page.html", &draw(HOSTILE_NAME, HOSTILE, "html", &[]));
    assert_eq!(browser.evaluate("document.title"), r#"Timeline of <i a='"'>&\u{1}.sw"#);
    let comment = browser.evaluate("document.querySelector('li').textContent");
    assert!(comment.as_str().unwrap().starts_with("// </li></aside><script>document.title"));
    assert_eq!(browser.evaluate("document.querySelectorAll('script, img, i, b').length"), 1);
    browser.assert_quiet();
}

#[test]
fn a_picture_follows_the_colour_scheme() {
    let mut browser = Browser::open("picture.svg", &draw("program.sw", PROGRAM, "svg", &[]));
    let colours = "['.paper', '.heading'].map(name => getComputedStyle(document.querySelector(name)).fill)";
    for (scheme, expected) in
        [("light", ["rgb(255, 255, 255)", "rgb(28, 33, 40)"]), ("dark", ["rgb(15, 19, 25)", "rgb(233, 238, 244)"])]
    {
        let features = json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]});
        browser.call("Emulation.setEmulatedMedia", features);
        assert_eq!(browser.evaluate(colours), json!(expected));
    }
    browser.assert_quiet();
}
