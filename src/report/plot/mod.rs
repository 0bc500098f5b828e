//! Line plots in SVG: exact values as curves, simulated ones as points with their intervals.

mod axis;

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;

use axis::Axis;

/// Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
    RGBColor(0x00, 0x00, 0x00),
];
/// Marker outlines, in pixels: a diamond, a square and two triangles.
const SHAPES: [&[(i32, i32)]; 4] = [
    &[(0, -5), (5, 0), (0, 5), (-5, 0)],
    &[(-3, -3), (3, -3), (3, 3), (-3, 3)],
    &[(0, -5), (5, 4), (-5, 4)],
    &[(0, 5), (5, -4), (-5, -4)],
];
/// As many series as have a colour and marker of their own.
pub const MAX_SERIES: usize = COLOURS.len() * SHAPES.len();

const CHART: (u32, u32) = (700, 520);
const SUBTITLE_CHARACTERS: usize = 140;
const LEGEND_LINE: i32 = 19;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub struct Plot {
    pub title: String,
    pub subtitle: String,
    pub x_label: String,
    /// If any, x counts these, and nothing is drawn between them.
    pub categories: Vec<String>,
    pub y_label: String,
    pub series: Vec<Series>,
}

pub struct Series {
    pub name: String,
    pub colour: usize,
    pub shape: usize,
    /// Exact values, by ascending x.
    pub curve: Vec<(f64, f64)>,
    /// Simulated values, by ascending x.
    pub samples: Vec<Sample>,
}

pub struct Sample {
    pub x: f64,
    pub y: f64,
    /// Half the width of the 95% interval.
    pub margin: f64,
    pub lower_bound: bool,
}

impl Plot {
    /// Infinite values are left out.
    pub fn into_svg(mut self) -> String {
        for series in &mut self.series {
            series.curve.retain(|(_, y)| y.is_finite());
            series.samples.retain(|sample| sample.y.is_finite());
        }
        let longest = self.series.iter().map(|series| series.name.chars().count()).fold(24, usize::max) as u32;
        let height = CHART.1.max(150 + LEGEND_LINE as u32 * self.series.len() as u32);
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (CHART.0 + 50 + 7 * longest, height)).into_drawing_area();
        self.draw(&area).and_then(|()| area.present()).expect("a string takes any drawing");
        drop(area);
        svg
    }

    fn draw(&self, area: &Area) -> Drawn {
        area.fill(&WHITE)?;
        area.draw_text(&self.title, &font(21), (84, 14))?;
        area.draw_text(
            &self.subtitle.chars().take(SUBTITLE_CHARACTERS).collect::<String>(),
            &font(14).color(&RGBColor(80, 80, 80)),
            (84, 38),
        )?;
        let (left, right) = area.split_horizontally(CHART.0);
        self.draw_chart(&left)?;
        self.draw_legend(&right)
    }

    fn draw_chart(&self, area: &Area) -> Drawn {
        let points = self.series.iter().flat_map(|series| {
            series.curve.iter().copied().chain(series.samples.iter().map(|sample| (sample.x, sample.y)))
        });
        let (xs, ys): (Vec<f64>, Vec<f64>) = points.unzip();
        let continuous = self.categories.is_empty();
        let x_axis = if continuous { Axis::fitting(&xs, false) } else { Axis::of_categories(self.categories.clone()) };
        let y_axis = Axis::fitting(&ys, true);
        let y_label = format!("{}{}", self.y_label, if y_axis.logarithmic { ", log scale" } else { "" });
        let mut builder = ChartBuilder::on(area);
        builder.margin_top(62).margin_right(10).margin_left(6).x_label_area_size(52).y_label_area_size(78);
        let mut chart = builder.build_cartesian_2d(x_axis, y_axis.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.bold_line_style(RGBColor(228, 228, 228)).label_style(font(15)).axis_desc_style(font(17));
        mesh.x_desc(&self.x_label).y_desc(y_label).draw()?;
        for series in &self.series {
            let colour = series.colour();
            if !continuous {
                for &(x, y) in &series.curve {
                    chart.draw_series(LineSeries::new([(x - 0.15, y), (x + 0.15, y)], colour.stroke_width(2)))?;
                }
            } else if !series.curve.is_empty() {
                chart.draw_series(LineSeries::new(series.curve.iter().copied(), colour.stroke_width(2)))?;
            } else {
                let guide = series.samples.iter().map(|sample| (sample.x, sample.y));
                chart.draw_series(DashedLineSeries::new(guide, 3, 4, colour.stroke_width(1)))?;
            }
            for Sample { x, y, margin, lower_bound } in &series.samples {
                chart.draw_series(LineSeries::new(
                    [y - margin, y + margin].map(|end| (*x, y_axis.clamp(end))),
                    colour,
                ))?;
                series.draw_marker(area, chart.backend_coord(&(*x, *y)), *lower_bound)?;
            }
            // Without samples, a few markers on the curve tell series of one colour apart.
            for point in
                series.curve.iter().step_by(series.curve.len().div_ceil(15).max(1)).filter(|_| !self.has_samples())
            {
                series.draw_marker(area, chart.backend_coord(point), false)?;
            }
        }
        Ok(())
    }

    /// It stands beside the chart, so it hides nothing.
    fn draw_legend(&self, area: &Area) -> Drawn {
        let mut heights = (0..).map(|line| 72 + LEGEND_LINE * line);
        for (series, y) in self.series.iter().zip(&mut heights) {
            if !series.curve.is_empty() {
                area.draw(&PathElement::new([(4, y), (32, y)], series.colour().stroke_width(2)))?;
            }
            series.draw_marker(area, (18, y), false)?;
            area.draw_text(&series.name, &font(15), (40, y - 5))?;
        }
        let keys = [
            (self.series.iter().any(|series| !series.curve.is_empty()), "solid line: exact"),
            (self.has_samples(), "point: simulated, 95% bar"),
            (
                self.series.iter().flat_map(|series| &series.samples).any(|sample| sample.lower_bound),
                "hollow: a lower bound",
            ),
        ];
        for ((_, key), y) in keys.into_iter().filter(|(needed, _)| *needed).zip(heights) {
            area.draw_text(key, &font(14).color(&RGBColor(80, 80, 80)), (4, y + 4))?;
        }
        Ok(())
    }

    fn has_samples(&self) -> bool {
        self.series.iter().any(|series| !series.samples.is_empty())
    }
}

impl Series {
    fn colour(&self) -> RGBColor {
        COLOURS[self.colour % COLOURS.len()]
    }

    fn draw_marker(&self, area: &Area, (x, y): (i32, i32), hollow: bool) -> Drawn {
        let corners = SHAPES[self.shape % SHAPES.len()].iter().map(|(dx, dy)| (x + dx, y + dy)).collect_vec();
        area.draw(&Polygon::new(corners.clone(), if hollow { WHITE } else { self.colour() }))?;
        area.draw(&PathElement::new([&corners[..], &corners[..1]].concat(), self.colour()))
    }
}

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into()
}
