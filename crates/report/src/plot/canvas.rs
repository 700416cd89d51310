//! An SVG in the making, with lettering from the DejaVu Sans that is built in.

use std::collections::BTreeMap;

use ttf_parser::{Face, OutlineBuilder};

use crate::{Result, failure};

pub(super) const INK: &str = "#111";

pub(super) struct Canvas<'a> {
    face: Face<'static>,
    prefix: &'a str,
    /// The outline of each letter that is used, by its number in the font.
    glyphs: BTreeMap<u16, String>,
    body: String,
}

struct Outline(String);

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("M{x:.0} {y:.0}");
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("L{x:.0} {y:.0}");
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0 += &format!("Q{x1:.0} {y1:.0} {x:.0} {y:.0}");
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0 += &format!("C{x1:.0} {y1:.0} {x2:.0} {y2:.0} {x:.0} {y:.0}");
    }

    fn close(&mut self) {
        self.0.push('Z');
    }
}

fn escaped(text: &str) -> String {
    let is_unprintable = |letter: char| letter.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&letter);
    text.replace(is_unprintable, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// How a label is set.
#[derive(Clone, Copy)]
pub(super) struct Type {
    pub size: f64,
    /// The share of its width that lies before the given point.
    pub anchor: f64,
    pub is_upright: bool,
    pub colour: &'static str,
}

impl Type {
    pub(super) const fn new(size: f64, anchor: f64) -> Self {
        Self { size, anchor, is_upright: false, colour: INK }
    }
}

impl<'a> Canvas<'a> {
    pub(super) fn new(prefix: &'a str) -> Result<Self> {
        let face = Face::parse(dejavu::sans::regular(), 0).map_err(failure)?;
        Ok(Self { face, prefix, glyphs: BTreeMap::new(), body: String::new() })
    }

    pub(super) fn add(&mut self, markup: impl AsRef<str>) {
        self.body += markup.as_ref();
        self.body.push('\n');
    }

    fn advance(&self, letter: char) -> u16 {
        self.face
            .glyph_index(letter)
            .and_then(|glyph| self.face.glyph_hor_advance(glyph))
            .unwrap_or(self.face.units_per_em())
    }

    pub(super) fn width(&self, text: &str, size: f64) -> f64 {
        text.chars().map(|letter| f64::from(self.advance(letter))).sum::<f64>() * size
            / f64::from(self.face.units_per_em())
    }

    /// `text` cut down to `room`.
    pub(super) fn shortened(&self, text: &str, size: f64, room: f64) -> String {
        let mut used = 0.0;
        let fits = |letter: &char| {
            used += self.width(letter.encode_utf8(&mut [0; 4]), size);
            used <= room - size
        };
        if self.width(text, size) <= room {
            text.into()
        } else {
            text.chars().take_while(fits).chain(['…']).collect()
        }
    }

    /// `text` in at most four lines that fit `room`.
    pub(super) fn wrapped(&self, text: &str, size: f64, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace().take(500) {
            let is_full = lines.len() == 4;
            match lines.last_mut() {
                Some(line) if is_full || self.width(&format!("{line} {word}"), size) <= room => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.into()),
            }
        }
        lines.iter().map(|line| self.shortened(line, size, room)).collect()
    }

    /// Sets `text` on a baseline through the point.
    pub(super) fn label(&mut self, text: &str, (x, y): (f64, f64), style: Type) {
        let em = self.face.units_per_em();
        let (scale, shift) = (style.size / f64::from(em), -style.anchor * self.width(text, style.size));
        let turn = if style.is_upright { " rotate(-90)" } else { "" };
        let mut markup = format!(
            "<g aria-label=\"{}\" fill=\"{}\" transform=\"translate({x:.1} {y:.1}){turn} translate({shift:.1}) scale({scale:.6} -{scale:.6})\">",
            escaped(text),
            style.colour
        );
        let mut at = 0_u32;
        for letter in text.chars() {
            match self.face.glyph_index(letter) {
                _ if letter.is_whitespace() || letter.is_control() => {}
                Some(glyph) => {
                    self.glyphs.entry(glyph.0).or_insert_with(|| {
                        let mut outline = Outline(String::new());
                        self.face.outline_glyph(glyph, &mut outline);
                        outline.0
                    });
                    markup += &format!("<use href=\"#{}-{}\" x=\"{at}\"/>", self.prefix, glyph.0);
                }
                // A script that the font lacks is left to the viewer's own fonts.
                None => {
                    markup += &format!(
                        "<text x=\"{at}\" font-size=\"{em}\" transform=\"scale(1 -1)\">{}</text>",
                        escaped(&letter.to_string())
                    )
                }
            }
            at += u32::from(self.advance(letter));
        }
        self.add(markup + "</g>");
    }

    pub(super) fn finish(self, title: &str, width: f64, height: f64) -> String {
        let glyphs: String = self
            .glyphs
            .iter()
            .map(|(number, outline)| format!("<path id=\"{}-{number}\" d=\"{outline}\"/>", self.prefix))
            .collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height:.0}\" viewBox=\"0 0 {width} {height:.0}\" role=\"img\">\n\
             <title>{}</title>\n<defs>{glyphs}</defs>\n<rect width=\"{width}\" height=\"{height:.0}\" fill=\"#fff\"/>\n{}</svg>\n",
            escaped(title),
            self.body
        )
    }
}
