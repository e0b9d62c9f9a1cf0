//! A result as LaTeX tables that need no package, and take the rules of `booktabs` where that is loaded.

use wattq_results::{MetricResult, PointResult, Results, ScenarioResult};

use super::plot::{Across, Plot, PlotError};
use crate::digits::exact;
use crate::document::{Grid, Role};
use crate::figures::windows;
use crate::summary::cells;
use crate::{labels, metrics, titles};

const RULES: &str = "\\providecommand{\\toprule}{\\hline}\\providecommand{\\midrule}{\\hline}\\providecommand{\\bottomrule}{\\hline}%\n";
const GREEK: [&str; 25] = [
    "\\alpha",
    "\\beta",
    "\\gamma",
    "\\delta",
    "\\varepsilon",
    "\\zeta",
    "\\eta",
    "\\theta",
    "\\iota",
    "\\kappa",
    "\\lambda",
    "\\mu",
    "\\nu",
    "\\xi",
    "o",
    "\\pi",
    "\\rho",
    "\\varsigma",
    "\\sigma",
    "\\tau",
    "\\upsilon",
    "\\varphi",
    "\\chi",
    "\\psi",
    "\\omega",
];

/// A `tabular` for each scenario, to `\input` into a table: a row for each point, and the plot's `y` as columns.
pub fn to_latex(results: &Results, plot: &Plot) -> Result<String, PlotError> {
    let table = |scenario: &ScenarioResult| {
        let plot = plot.completed(scenario)?;
        let grid = grid(scenario, &plot)?;
        if grid.columns.iter().all(|column| column.role == Role::Key) {
            let name = &scenario.name;
            return Err(PlotError::new(format!(
                "`{name}` has no value for a table; choose another y, or use `run`"
            )));
        }
        Ok(comments(scenario, &grid) + RULES + &tabular(&grid))
    };
    Ok(results.scenarios.iter().map(table).collect::<Result<Vec<_>, _>>()?.join("\n"))
}

fn grid(scenario: &ScenarioResult, plot: &Plot) -> Result<Grid, PlotError> {
    let points: Vec<_> = scenario.points.iter().collect();
    let chosen = |usual: Vec<String>| if plot.y.is_empty() { usual } else { plot.y.clone() };
    if plot.across(scenario)? == Across::Time
        && (plot.x.is_some() || plot.y.iter().any(|y| y == "arrival_rate"))
    {
        let rows: Vec<_> =
            points.iter().flat_map(|&point| point.windows.iter().map(move |it| (point, it))).collect();
        let mut grid = cells::keyed_grid(&rows.iter().map(|row| row.0).collect::<Vec<_>>());
        grid.words(&titles::of_time(scenario, "time"), Role::Key, rows.iter().map(|row| labels::span(row.1)));
        for name in chosen(windows::usual_metrics(scenario)) {
            cells::metric_columns(
                &mut grid,
                &header(scenario, &name),
                Role::Data,
                rows.iter().map(|row| row.1.metrics.get(&name)),
            );
        }
        return Ok(grid);
    }
    if let [only] = points[..]
        && only.optimum.is_none()
    {
        let all = metrics::main(scenario)
            .into_iter()
            .chain(only.metrics.keys().filter(|it| !metrics::is_numbered(it)).cloned());
        return Ok(of_point(scenario, only, &chosen(labels::distinct(all))));
    }
    let mut grid = cells::keyed_grid(&points);
    add_optima(&mut grid, &points);
    for name in chosen(metrics::foremost(scenario)) {
        cells::metric_columns(
            &mut grid,
            &header(scenario, &name),
            Role::Data,
            points.iter().map(|point| metrics::find(point, &name)),
        );
    }
    Ok(grid)
}

fn header(scenario: &ScenarioResult, name: &str) -> String {
    let unit = titles::unit(scenario, name).map(|unit| format!(" ({unit})"));
    titles::words(scenario, name).trim_start_matches("mean ").to_owned() + &unit.unwrap_or_default()
}

fn add_optima(grid: &mut Grid, points: &[&PointResult]) {
    for key in
        labels::distinct(points.iter().flat_map(|point| &point.optimum).flat_map(|values| values.keys()))
    {
        let cell = |point: &&PointResult| {
            let is_feasible = point.search.as_ref().is_none_or(|search| search.feasible);
            Some(
                labels::value(point.optimum.as_ref()?.get(key)?)
                    + if is_feasible { "" } else { " (infeasible)" },
            )
        };
        grid.words(&format!("best {}", labels::key(key, &[])), Role::Data, points.iter().map(cell));
    }
}

fn of_point(scenario: &ScenarioResult, point: &PointResult, names: &[String]) -> Grid {
    let has_value = |metric: &&MetricResult| metric.estimate.or(metric.predicted).is_some();
    let rows: Vec<_> =
        names.iter().filter_map(|name| Some((name, metrics::find(point, name).filter(has_value)?))).collect();
    let mut grid = Grid::default();
    grid.words("metric", Role::Key, rows.iter().map(|row| header(scenario, row.0)));
    grid.numbers("simulated", Role::Data, rows.iter().map(|row| cells::simulated(row.1)));
    grid.numbers("predicted", Role::Data, rows.iter().map(|row| cells::predicted(row.1)));
    grid
}

/// What a caption should say.
fn comments(scenario: &ScenarioResult, grid: &Grid) -> String {
    let has_intervals = grid.has_cell(|cell| cell.words.contains(" ± "));
    let confidence = scenario.scenario["run"]["confidence"].as_f64().filter(|_| has_intervals);
    let lines = [
        Some(scenario.name.clone()),
        confidence.map(|level| {
            format!("Each estimate has the half-width of its {}% interval.", exact(100.0 * level))
        }),
        grid.has_cell(cells::is_marked).then(|| "? marks an interval that cannot be trusted.".to_owned()),
        scenario
            .points
            .iter()
            .any(|point| !point.stable)
            .then(|| "Unstable points have no values.".to_owned()),
    ];
    // TeX reads ^^M as the end of a line, and so of a comment.
    lines
        .into_iter()
        .flatten()
        .map(|line| format!("% {}\n", labels::printable(&line).replace(['\n', '^'], " ")))
        .collect()
}

fn tabular(grid: &Grid) -> String {
    let line = |cells: Vec<String>| format!("  {} \\\\\n", cells.join(" & "));
    let cell =
        |numeric: bool, words: &str| if numeric && !words.is_empty() { number(words) } else { text(words) };
    let row =
        |row: usize| line(grid.columns.iter().map(|it| cell(it.numeric, &it.cells[row].words)).collect());
    format!(
        "\\begin{{tabular}}{{{}}}\n  \\toprule\n{}  \\midrule\n{}  \\bottomrule\n\\end{{tabular}}\n",
        grid.columns.iter().map(|column| if column.numeric { 'r' } else { 'l' }).collect::<String>(),
        line(grid.columns.iter().map(|column| text(&column.header)).collect()),
        (0..grid.rows()).map(row).collect::<String>(),
    )
}

/// One of our own numbers or intervals, as mathematics.
fn number(written: &str) -> String {
    let (written, mark) = written.strip_suffix('?').map_or((written, ""), |rest| (rest, "{}^{?}"));
    let part = |part: &str| match part.split_once('e') {
        Some((mantissa, exponent)) => format!("{mantissa} \\times 10^{{{exponent}}}"),
        None => part.replace("inf", "\\infty"),
    };
    format!("${}{mark}$", written.split(" ± ").map(part).collect::<Vec<_>>().join(" \\pm "))
}

/// Users' words, so that LaTeX prints them and obeys none.
fn text(words: &str) -> String {
    let letters = labels::printable(words);
    let mut safe = String::new();
    for letter in letters.chars() {
        match letter {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => safe.extend(['\\', letter]),
            '\\' => safe += "\\textbackslash{}",
            '~' => safe += "\\textasciitilde{}",
            '^' => safe += "\\textasciicircum{}",
            '<' => safe += "\\textless{}",
            '>' => safe += "\\textgreater{}",
            '|' => safe += "\\textbar{}",
            '"' => safe += "\\texttt{\\char34}",
            '`' => safe += "\\textasciigrave{}",
            '≤' => safe += "$\\le$",
            '≥' => safe += "$\\ge$",
            '∞' => safe += "$\\infty$",
            'α'..='ω' => safe.extend(["$", GREEK[letter as usize - 'α' as usize], "$"]),
            '\n' => safe.push(' '),
            // After the end of a row or a rule, these would start its argument.
            '[' | '*' | '(' if safe.trim().is_empty() => safe.extend(['{', letter, '}']),
            '-' | '\'' | ',' if safe.ends_with(letter) => safe.extend(['{', '}', letter]),
            _ => safe.push(letter),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_mathematics_and_words_are_inert() {
        assert_eq!(number("1.2e-9 ± 2.1e-11?"), r"$1.2 \times 10^{-9} \pm 2.1 \times 10^{-11}{}^{?}$");
        assert_eq!(number("7.12 ± inf"), r"$7.12 \pm \infty$");
        assert_eq!(
            text(r"[a] \input{x} 5% ρ--^^M"),
            r"{[}a] \textbackslash{}input\{x\} 5\% $\rho$-{}-\textasciicircum{}\textasciicircum{}M"
        );
    }
}
