//! Runs a host that `make hosts` has built, and reads what it printed and the last VTK file that it wrote.

use std::error::Error;
use std::path::Path;
use std::process::Command;

use crate::common::picture::{Panel, Point};
use crate::common::span;

pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A host's run, and its last frame.
pub struct Run {
    printed: String,
    pub succeeded: bool,
    pub nodes: Vec<Point>,
    /// On nodes or in cells, as the host has it.
    pub velocity: Vec<Point>,
    pub cells: Vec<Cell>,
}

pub struct Cell {
    pub corners: Vec<Point>,
    pub density: f64,
}

impl Run {
    /// `command` is split at spaces, and `STEM` in it stands for the start of the output files' names.
    pub fn new(command: &str) -> Result<Self> {
        let folder = Path::new(ROOT).join("build/verify").join(command.replace([' ', '/'], "_"));
        if folder.exists() {
            std::fs::remove_dir_all(&folder)?;
        }
        std::fs::create_dir_all(&folder)?;
        let mut words =
            command.split(' ').map(|word| if word == "STEM" { folder.join("frame") } else { word.into() });
        let program = words.next().ok_or("no program")?;
        let output = Command::new(&program).args(words).current_dir(ROOT).output();
        let output = output.map_err(|error| format!("{}: {error}; run `make hosts`", program.display()))?;
        let files = std::fs::read_dir(&folder)?.flatten().map(|entry| entry.path());
        let last = files.filter(|path| path.extension().is_some_and(|end| end == "vtk")).max();
        let last = last.ok_or_else(|| format!("{command}: {}", String::from_utf8_lossy(&output.stderr)))?;
        Self::read(
            &std::fs::read_to_string(last)?,
            String::from_utf8(output.stdout)?,
            output.status.success(),
        )
    }

    fn read(vtk: &str, printed: String, succeeded: bool) -> Result<Self> {
        let points = |key| {
            let numbers = numbers_after(vtk, key, "double");
            Vec::from_iter(numbers.chunks(3).map(|point| [point[0], point[1]]))
        };
        let indices = |key, end| Vec::from_iter(numbers_after(vtk, key, end).into_iter().map(|k| k as usize));
        let nodes = points("POINTS");
        let cell_nodes: Vec<Vec<usize>> = if let [row, rows, _] = indices("STRUCTURED_GRID", "DIMENSIONS")[..]
        {
            let first_nodes = (0..row * (rows - 1)).filter(|k| k % row != row - 1);
            first_nodes.map(|k| vec![k, k + 1, k + row + 1, k + row]).collect()
        } else {
            let [offsets, list] = ["OFFSETS", "CONNECTIVITY"].map(|key| indices(key, "vtktypeint64"));
            offsets.windows(2).map(|ends| list[ends[0]..ends[1]].to_vec()).collect()
        };
        let cells = cell_nodes.iter().zip(numbers_after(vtk, "density", "default"));
        let cells =
            cells.map(|(list, density)| Cell { corners: list.iter().map(|&k| nodes[k]).collect(), density });
        Ok(Self { printed, succeeded, cells: cells.collect(), velocity: points("velocity"), nodes })
    }

    /// The number that the host printed after "`name`:", or NaN.
    pub fn figure(&self, name: &str) -> f64 {
        let rest = self.printed.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'));
        rest.and_then(|rest| rest.split_whitespace().next()?.parse().ok()).unwrap_or(f64::NAN)
    }

    /// The mesh, coloured by density.
    pub fn panel(&self, width: usize, densities: [f64; 2]) -> Panel {
        let [x, y] = [0, 1].map(|axis| span(self.nodes.iter().map(|node| node[axis])));
        let mut panel = Panel::new(width, x, y);
        for cell in &self.cells {
            panel.fill(&cell.corners, cell.density, densities);
            panel.line(&[&cell.corners[..], &cell.corners[..1]].concat(), 0.4);
        }
        panel
    }
}

impl Cell {
    pub fn centre(&self) -> Point {
        [0, 1].map(|axis| {
            self.corners.iter().map(|corner| corner[axis]).sum::<f64>() / self.corners.len() as f64
        })
    }

    /// The integral over the cell's area, from many points in each triangle of an edge and the centre.
    pub fn integral(&self, function: impl Fn(Point) -> f64) -> f64 {
        const STEPS: u32 = 4;
        let middles = || (0..STEPS).map(|k| (f64::from(k) + 0.5) / f64::from(STEPS));
        let centre = self.centre();
        let mut sum = 0.0;
        let spokes = self.corners.iter().map(|corner| [corner[0] - centre[0], corner[1] - centre[1]]);
        for (a, b) in spokes.clone().zip(spokes.cycle().skip(1)) {
            for (out, along) in middles().flat_map(|out| middles().map(move |along| (out, along))) {
                let point = [0, 1].map(|axis| centre[axis] + out * (a[axis] + along * (b[axis] - a[axis])));
                sum += out * (a[0] * b[1] - a[1] * b[0]) * function(point);
            }
        }
        sum / f64::from(STEPS * STEPS)
    }
}

/// The run of numbers after the heading that has the word `key` and ends with `end`.
fn numbers_after(vtk: &str, key: &str, end: &str) -> Vec<f64> {
    let words = vtk.split_whitespace().skip_while(|&word| word != key).skip_while(|word| *word != end);
    words.skip(1).map_while(|word| word.parse().ok()).collect()
}
