//! A table of reference against measured, printed row by row. A NaN misses every target.

use std::fmt::Display;
use std::process::ExitCode;

/// Prints rows, and remembers those that missed.
#[derive(Default)]
#[must_use = "end with `finish` or `assert_all_met`"]
pub struct Table {
    section: String,
    checks: usize,
    misses: Vec<String>,
}

impl Table {
    pub fn section(&mut self, title: impl Display) {
        self.section = title.to_string();
        println!("\n{title}\n{}", row("", "reference", "measured", ""));
    }

    /// Within `share` of the reference: 0.02 is 2%.
    pub fn near(&mut self, what: impl Display, measured: f64, reference: f64, share: f64) {
        let target = format!("{} +- {}%", figure(reference), figure(100.0 * share));
        self.check(what, figure(measured), target, (measured - reference).abs() <= share * reference.abs());
    }

    /// Within `margin` of the reference.
    pub fn within(&mut self, what: impl Display, measured: f64, reference: f64, margin: f64) {
        let target = format!("{} +- {}", figure(reference), figure(margin));
        self.check(what, figure(measured), target, (measured - reference).abs() <= margin);
    }

    pub fn at_most(&mut self, what: impl Display, measured: f64, limit: f64) {
        self.check(what, figure(measured), format!("<= {}", figure(limit)), measured <= limit);
    }

    pub fn at_least(&mut self, what: impl Display, measured: f64, limit: f64) {
        self.check(what, figure(measured), format!(">= {}", figure(limit)), measured >= limit);
    }

    /// A row that the caller has judged.
    pub fn check(&mut self, what: impl Display, measured: impl Display, target: impl Display, met: bool) {
        let verdict = if met { "ok" } else { "MISS" };
        println!("{}", row(&what.to_string(), &target.to_string(), &measured.to_string(), verdict));
        self.checks += 1;
        if !met {
            self.misses.push(format!("{}: {what}: measured {measured}, wanted {target}", self.section));
        }
    }

    /// A figure that has no target.
    pub fn show(&mut self, what: impl Display, measured: f64) {
        println!("{}", row(&what.to_string(), "", &figure(measured), ""));
    }

    /// Prints the summary, and gives the program's exit code. A table that checked nothing fails.
    pub fn finish(self) -> ExitCode {
        println!("\n{} of {} checks met", self.checks - self.misses.len(), self.checks);
        self.misses.iter().for_each(|miss| eprintln!("MISS {miss}"));
        if self.checks > 0 && self.misses.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    /// [`finish`](Self::finish) for a test.
    #[track_caller]
    pub fn assert_all_met(self) {
        assert!(self.checks > 0, "nothing was checked");
        assert!(self.misses.is_empty(), "{}", self.misses.join("\n"));
    }
}

fn row(what: &str, reference: &str, measured: &str, verdict: &str) -> String {
    format!("  {what:<58} {reference:>20} {measured:>12}  {verdict}").trim_end().to_owned()
}

/// Four significant digits, without trailing zeros.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    let plain = rounded == 0.0 || (0.01..1e5).contains(&rounded.abs());
    if plain { format!("{rounded}") } else { format!("{rounded:e}") }
}
