//! PNG pictures of fields and grids. A fixed palette of shades under ink keeps the files small.

use std::fs::File;
use std::io::{self, BufWriter};

pub type Point = [f64; 2];

/// Steps in the colour map, and in the strength of ink over it. With blank paper they fill one palette.
const SHADES: u8 = 41;
const INKS: u8 = 6;
const PAPER: u8 = SHADES;
/// From blue through cream to red, all light enough for black lines to show.
const COLOUR_MAP: [[f64; 3]; 5] =
    [[98., 146., 204.], [176., 214., 232.], [252., 248., 208.], [250., 176., 104.], [216., 72., 56.]];
/// Pixels between panels.
const GUTTER: usize = 12;

/// A rectangle of the plane, drawn to scale with y upwards. Ink lies over colour, whichever came first.
#[derive(Clone)]
pub struct Panel {
    width: usize,
    height: usize,
    top_left: Point,
    pixel: f64,
    shade: Vec<u8>,
    ink: Vec<f64>,
}

impl Panel {
    /// A blank panel, `width` pixels wide, that shows `x[0]..=x[1]` by `y[0]..=y[1]`.
    pub fn new(width: usize, x: [f64; 2], y: [f64; 2]) -> Self {
        let pixel = (x[1] - x[0]) / (width - 1) as f64;
        let height = ((y[1] - y[0]) / pixel).round() as usize + 1;
        let shade = vec![PAPER; width * height];
        let ink = vec![0.0; width * height];
        Self { width, height, top_left: [x[0], y[1]], pixel, shade, ink }
    }

    /// The middle of every pixel, in the order that [`paint`](Self::paint) takes.
    pub fn points(&self) -> impl Iterator<Item = Point> + use<> {
        let Self { width, top_left: [left, top], pixel, .. } = *self;
        (0..self.shade.len())
            .map(move |k| [left + (k % width) as f64 * pixel, top - (k / width) as f64 * pixel])
    }

    /// Colours every pixel by its value, with the colour map stretched over `range`. NaN is blank.
    pub fn paint(&mut self, values: impl IntoIterator<Item = f64>, range: [f64; 2]) {
        self.shade.iter_mut().zip(values).for_each(|(shade, value)| *shade = shade_of(value, range));
    }

    /// Colours one cell: a polygon, in either sense.
    pub fn fill(&mut self, corners: &[Point], value: f64, range: [f64; 2]) {
        let corners: Vec<Point> = corners.iter().map(|&corner| self.in_pixels(corner)).collect();
        for (k, [x, y]) in self.pixels_near(&corners, 0.0) {
            let edges = corners.iter().zip(corners.iter().cycle().skip(1));
            let crossed = edges.filter(|&(a, b)| {
                // Both cells of an edge must round its crossing alike, or pixels fall between them.
                let (a, b) = if a[1] < b[1] { (a, b) } else { (b, a) };
                a[1] <= y && y < b[1] && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
            });
            if crossed.count() % 2 == 1 {
                self.shade[k] = shade_of(value, range);
            }
        }
    }

    /// A black line through `points`, `weight` pixels wide; under 1 it is fainter instead.
    pub fn line(&mut self, points: &[Point], weight: f64) {
        for pair in points.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|point| self.in_pixels(point));
            let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
            let reach = 0.5 * (weight.max(1.0) + 1.0);
            for (k, [x, y]) in self.pixels_near(&[a, b], reach) {
                let along = ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE);
                let along = along.clamp(0.0, 1.0);
                let distance = (x - a[0] - along * dx).hypot(y - a[1] - along * dy);
                self.ink[k] = self.ink[k].max((reach - distance).min(1.0) * weight.min(1.0));
            }
        }
    }

    /// A black disc, `size` pixels across.
    pub fn dot(&mut self, point: Point, size: f64) {
        self.line(&[point, point], size);
    }

    /// The lines of a structured grid of `nx` x `ny` cells, whose node (i, j) is at `node(i, j)`.
    pub fn grid(&mut self, nx: usize, ny: usize, node: impl Fn(usize, usize) -> Point, weight: f64) {
        (0..=ny).for_each(|j| self.line(&Vec::from_iter((0..=nx).map(|i| node(i, j))), weight));
        (0..=nx).for_each(|i| self.line(&Vec::from_iter((0..=ny).map(|j| node(i, j))), weight));
    }

    /// Colours the cells of such a grid.
    pub fn cells(
        &mut self,
        nx: usize,
        ny: usize,
        node: impl Fn(usize, usize) -> Point,
        value: impl Fn(usize, usize) -> f64,
        range: [f64; 2],
    ) {
        for (i, j) in (0..nx * ny).map(|k| (k % nx, k / nx)) {
            self.fill(&[node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)], value(i, j), range);
        }
    }

    fn in_pixels(&self, [x, y]: Point) -> Point {
        [(x - self.top_left[0]) / self.pixel, (self.top_left[1] - y) / self.pixel]
    }

    /// The index and place of each pixel within `margin` of the box around `points`.
    fn pixels_near(&self, points: &[Point], margin: f64) -> impl Iterator<Item = (usize, Point)> + use<> {
        let [columns, rows] = [(0, self.width), (1, self.height)].map(|(axis, count)| {
            let [low, high] = super::span(points.iter().map(|point| point[axis]));
            (low - margin).ceil() as usize..((high + margin + 1.0) as usize).min(count)
        });
        let width = self.width;
        rows.flat_map(move |j| columns.clone().map(move |i| (j * width + i, [i as f64, j as f64])))
    }
}

fn shade_of(value: f64, [low, high]: [f64; 2]) -> u8 {
    let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
    if share.is_nan() { PAPER } else { (share * f64::from(SHADES - 1)).round() as u8 }
}

fn colour(index: u8) -> [u8; 3] {
    let shade = index / INKS;
    let ink = f64::from(index % INKS) / f64::from(INKS - 1);
    let place = f64::from(shade) / f64::from(SHADES - 1) * (COLOUR_MAP.len() - 1) as f64;
    let stop = (place as usize).min(COLOUR_MAP.len() - 2);
    [0, 1, 2].map(|channel| {
        let (from, to) = (COLOUR_MAP[stop][channel], COLOUR_MAP[stop + 1][channel]);
        let under = if shade == PAPER { 255.0 } else { from + (place - stop as f64) * (to - from) };
        (under * (1.0 - ink)).round() as u8
    })
}

/// Writes docs/images/`name`.png: the panels side by side, `per_row` to a row.
pub fn save(name: &str, panels: &[Panel], per_row: usize) -> io::Result<()> {
    let slot_width = panels.iter().map(|panel| panel.width).max().unwrap_or(1) + GUTTER;
    let slot_height = panels.iter().map(|panel| panel.height).max().unwrap_or(1) + GUTTER;
    let (width, height) =
        (per_row * slot_width - GUTTER, panels.len().div_ceil(per_row) * slot_height - GUTTER);
    let mut pixels = vec![PAPER * INKS; width * height];
    for (slot, panel) in panels.iter().enumerate() {
        let corner = slot / per_row * slot_height * width + slot % per_row * slot_width;
        for (k, (shade, ink)) in panel.shade.iter().zip(&panel.ink).enumerate() {
            let index = shade * INKS + (ink * f64::from(INKS - 1)).round() as u8;
            pixels[corner + k / panel.width * width + k % panel.width] = index;
        }
    }
    let file = BufWriter::new(File::create(super::image_path(&format!("{name}.png"))?)?);
    let mut encoder = png::Encoder::new(file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(Vec::from_iter((0..(PAPER + 1) * INKS).flat_map(colour)));
    encoder.set_compression(png::Compression::High);
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    Ok(writer.finish()?)
}
