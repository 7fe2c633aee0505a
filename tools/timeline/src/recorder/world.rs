//! The lanes of keys and of output. All that passes at one moment is one mark, since marks would hide each other.

use stopwatch_frontend::source::Span;
use stopwatch_rtlib::host::END_OF_INPUT;
use stopwatch_rtlib::time::Time;

use super::snippets::SNIPPET_COLUMNS;
use crate::model::{Item, Kind, Lane, Section};
use crate::text::{clipped, printable};

/// The keys that a program takes, or the characters that it writes.
#[derive(Default)]
pub(super) struct Stream(Vec<Burst>);

struct Burst {
    time: Time,
    codes: Vec<u32>,
    places: Vec<Span>,
}

impl Stream {
    pub(super) fn push(&mut self, time: Time, code: u32, place: Span) {
        match self.0.last_mut() {
            Some(burst) if burst.time == time => {
                burst.codes.push(code);
                if burst.places.last() != Some(&place) {
                    burst.places.push(place);
                }
            }
            _ => self.0.push(Burst { time, codes: vec![code], places: vec![place] }),
        }
    }

    pub(super) fn key_lane(&self) -> Option<Lane> {
        self.lane("keys", Kind::Key, |codes| match codes {
            [END_OF_INPUT] => "takes the end of the input".into(),
            [code] => format!("takes the key {} ({code})", quoted(codes, usize::MAX)),
            _ => format!("takes the keys {}", quoted(codes, usize::MAX)),
        })
    }

    pub(super) fn output_lane(&self) -> Option<Lane> {
        self.lane("output", Kind::Output, |codes| format!("writes {}", quoted(codes, usize::MAX)))
    }

    /// The lane's name gives its whole text, since marks that crowd have no room for labels.
    fn lane(&self, name: &str, kind: Kind, title: impl Fn(&[u32]) -> String) -> Option<Lane> {
        let mark = |Burst { time, codes, places }: &Burst| {
            let labels = [SNIPPET_COLUMNS, 18, 6].map(|columns| quoted(codes, columns));
            let bare = Some(clipped(&text_of(codes), 2)).filter(|text| !text.is_empty());
            let labels = labels.into_iter().chain(bare).collect();
            Item { labels, places: places.clone(), ..Item::new(kind, *time, title(codes), places[0]) }
        };
        let all: Vec<_> = self.0.iter().flat_map(|burst| &burst.codes).copied().collect();
        let lane = Lane::new(Section::World, format!("{name} {}", quoted(&all, SNIPPET_COLUMNS)), None);
        (!all.is_empty()).then(|| Lane { items: self.0.iter().map(mark).collect(), ..lane })
    }
}

/// At most `columns` of the text in quotes, and `END` for the end of the input.
fn quoted(codes: &[u32], columns: usize) -> String {
    match codes {
        [END_OF_INPUT] => "END".into(),
        [text @ .., END_OF_INPUT] => format!("\"{}\" END", clipped(&text_of(text), columns)),
        text => format!("\"{}\"", clipped(&text_of(text), columns)),
    }
}

fn text_of(codes: &[u32]) -> String {
    let spell = |&code: &u32| char::from_u32(code).map_or_else(|| format!("\\u{{{code:x}}}"), String::from);
    // A key script may hold a surrogate, which is no character.
    printable(&codes.iter().filter(|&&code| code != END_OF_INPUT).map(spell).collect::<String>())
}
