//! The page: the picture beside the source, in one file that uses no network.

use std::fmt::{self, Formatter};

use crate::model::Timeline;
use crate::svg::Picture;
use crate::text::{Markup, printable};

const STYLE: &str = include_str!("assets/page.css");
const SCRIPT: &str = include_str!("assets/page.js");

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">"#;

const CONTROLS: &str = r#"<nav>
<button type="button" id="zoom-in" aria-label="Zoom in">+</button>
<button type="button" id="zoom-out" aria-label="Zoom out">&minus;</button>
<button type="button" id="reset">Whole run</button>
<span>Scroll over the bars to zoom, drag to pan, and point at anything for its times and its line.</span>
</nav>"#;

pub(crate) struct Page<'a>(pub(crate) &'a Timeline<'a>);

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Timeline { sources, files, .. } = self.0;
        writeln!(f, "{HEAD}\n<title>Timeline of {}</title>\n<style>\n{STYLE}</style>", Markup(&self.0.title()))?;
        writeln!(f, "{CONTROLS}\n<main>\n{}</main>\n<aside>", Picture::new(self.0))?;
        for &file in files {
            writeln!(f, "<h2>{}</h2>\n<ol>", Markup(&printable(sources.name(file))))?;
            let lines = (1..).map_while(|number| Some((number, sources.line(file, number)?)));
            for (number, line) in lines.filter(|(_, line)| line.range().start < sources.text(file).len()) {
                let text = printable(&sources.slice(line).replace('\t', "    "));
                writeln!(f, r#"<li id="{file}-{number}">{}</li>"#, Markup(&text))?;
            }
            writeln!(f, "</ol>")?;
        }
        writeln!(f, "</aside>\n<div id=\"tip\" role=\"tooltip\" hidden></div>")?;
        writeln!(f, "<script type=\"module\">\n{SCRIPT}</script>\n</html>")
    }
}
