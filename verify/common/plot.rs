//! Labelled line plots, as SVG.

use std::collections::BTreeSet;

use super::picture::Point;
use super::table::figure;

const COLOURS: [&str; 8] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000", "#888"];
/// The frame's edges in pixels: x from left to right, y from bottom to top. The key is to its right.
const FRAME: [[f64; 2]; 2] = [[70.0, 530.0], [340.0, 36.0]];
/// A curve with no more points than this has them marked.
const MARKED: usize = 12;

#[derive(Default)]
#[must_use = "end with `save`"]
pub struct Plot {
    title: String,
    labels: [String; 2],
    logarithmic: [bool; 2],
    curves: Vec<(String, Vec<Point>)>,
    /// The numbers of the curves whose points are not joined.
    clouds: Vec<usize>,
}

impl Plot {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self { title: escape(title), labels: [x_label, y_label].map(escape), ..Self::default() }
    }

    /// Chooses which axes are logarithmic. Points that such an axis cannot show are left out.
    pub fn logarithmic(self, x: bool, y: bool) -> Self {
        Self { logarithmic: [x, y], ..self }
    }

    pub fn curve(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.curves.push((escape(label), points.into_iter().collect()));
        self
    }

    /// Points in no order, such as every cell of a mesh.
    pub fn cloud(mut self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.clouds.push(self.curves.len());
        self.curve(label, points)
    }

    /// Writes docs/images/`name`.svg.
    pub fn save(self, name: &str) -> std::io::Result<()> {
        let [[left, right], [bottom, top]] = FRAME;
        let across = 0.5 * (left + right);
        let down = 0.5 * (bottom + top);
        let [x_axis, y_axis] = [0, 1].map(|axis| {
            let values = self.curves.iter().flat_map(|(_, points)| points).map(|point| point[axis]);
            Axis::around(values, self.logarithmic[axis], FRAME[axis])
        });
        let mut svg = vec![
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="740" height="390" font-family="sans-serif" font-size="13">"#.into(),
            r#"<rect width="740" height="390" fill="white"/>"#.into(),
            text([across, top - 14.0], "middle", &self.title),
            text([across, bottom + 38.0], "middle", &self.labels[0]),
            format!(r#"<g transform="rotate(-90)">{}</g>"#, text([-down, 16.0], "middle", &self.labels[1])),
        ];
        for tick in x_axis.ticks() {
            let x = x_axis.pixel(tick);
            svg.push(polyline(&[[x, bottom], [x, top]], "#ddd", 1.0));
            svg.push(text([x, bottom + 17.0], "middle", &figure(tick)));
        }
        for tick in y_axis.ticks() {
            let y = y_axis.pixel(tick);
            svg.push(polyline(&[[left, y], [right, y]], "#ddd", 1.0));
            svg.push(text([left - 6.0, y + 4.0], "end", &figure(tick)));
        }
        svg.push(polyline(&[[left, top], [left, bottom], [right, bottom]], "#000", 1.0));
        for (number, (label, points)) in self.curves.iter().enumerate() {
            let colour = COLOURS[number % COLOURS.len()];
            let key = top + 10.0 + 20.0 * number as f64;
            let pixels = points.iter().map(|&[x, y]| [x_axis.pixel(x), y_axis.pixel(y)]);
            let pixels: Vec<Point> = pixels.filter(|[x, y]| (x + y).is_finite()).collect();
            let is_cloud = self.clouds.contains(&number);
            svg.push(if is_cloud { dots(&pixels, colour) } else { polyline(&pixels, colour, 1.6) });
            for [x, y] in pixels.iter().filter(|_| pixels.len() <= MARKED) {
                svg.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#));
            }
            svg.push(polyline(&[[right + 12.0, key], [right + 32.0, key]], colour, 3.0));
            svg.push(text([right + 38.0, key + 4.0], "start", label));
        }
        std::fs::write(super::image_path(&format!("{name}.svg"))?, svg.join("\n") + "\n</svg>\n")
    }
}

struct Axis {
    logarithmic: bool,
    /// The values at the ends, or their logarithms.
    ends: [f64; 2],
    pixels: [f64; 2],
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>, logarithmic: bool, pixels: [f64; 2]) -> Self {
        let places = values.map(|value| if logarithmic { value.log10() } else { value });
        let [low, high] = super::span(places.filter(|place| place.is_finite()));
        let margin = if high > low { 0.04 * (high - low) } else { 0.5 };
        Self { logarithmic, ends: [low - margin, high + margin], pixels }
    }

    fn pixel(&self, value: f64) -> f64 {
        let place = if self.logarithmic { value.log10() } else { value };
        let share = (place - self.ends[0]) / (self.ends[1] - self.ends[0]);
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }

    /// A handful of round values.
    fn ticks(&self) -> Vec<f64> {
        let [low, high] = self.ends;
        if self.logarithmic && high - low < 2.5 {
            let decades = low.floor() as i32..=high.floor() as i32;
            let round = decades.flat_map(|decade| [1.0, 2.0, 5.0].map(|lead| lead * 10f64.powi(decade)));
            return round.filter(|value| (low..=high).contains(&value.log10())).collect();
        }
        let least = ((high - low) / 8.0).max(if self.logarithmic { 1.0 } else { 0.0 });
        let steps = [1.0, 2.0, 5.0, 10.0].map(|lead| lead * 10f64.powf(least.log10().floor()));
        let step = steps.into_iter().find(|&step| step >= least).unwrap_or(least);
        let places = ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|k| k as f64 * step);
        places.map(|place| if self.logarithmic { 10f64.powf(place) } else { place }).collect()
    }
}

fn text([x, y]: Point, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

fn polyline(points: &[Point], colour: &str, width: f64) -> String {
    let points = Vec::from_iter(points.iter().map(|[x, y]| format!("{x:.1},{y:.1}"))).join(" ");
    format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#)
}

/// One dot for each pixel that has any points, which keeps the file small.
fn dots(points: &[Point], colour: &str) -> String {
    let pixels = BTreeSet::from_iter(points.iter().map(|point| point.map(|place| place.round() as i32)));
    let path = Vec::from_iter(pixels.iter().map(|[x, y]| format!("M{x} {y}h.1"))).concat();
    format!(r#"<path d="{path}" stroke="{colour}" stroke-width="2.4" stroke-linecap="round"/>"#)
}

fn escape(words: &str) -> String {
    words.replace('&', "&amp;").replace('<', "&lt;")
}
