use super::*;
use crate::plot::clip::visible_pieces;
use crate::plot::simplify::simplified;
use crate::share::{SnippetFormat, snippet};
use creel_core::report::run::SolvedRun;
use creel_core::solve::Options;
use creel_core::testing::{linked, seeded};
use proptest::prelude::*;

fn pieces(area: &PlotArea, points: &[Point]) -> Vec<Vec<Point>> {
    simplified(area, &visible_pieces(area, points), crate::LEAST_VISIBLE_BEND)
}

fn labels(range: Range, count: usize) -> Vec<String> {
    range.ticks(count).into_iter().map(|tick| tick.label).collect()
}

#[test]
fn ticks_are_round() {
    assert_eq!(labels(Range::exact(0.0, 50.0), 6), ["0", "10", "20", "30", "40", "50"]);
    assert_eq!(labels(Range::exact(-0.3, 0.3), 4), ["−0.2", "0", "0.2"]);
    assert_eq!(labels(Range::around([0.02, 70.0].into_iter(), true), 6), ["0.01", "0.1", "1", "10", "100"]);
    assert_eq!(Axis::time([1990.0, 2020.0]).ticks(4)[0].label, "1990");
}

#[test]
fn a_curve_is_cut_at_the_frame_and_broken_where_undefined() {
    let range = Range::exact(0.0, 100.0);
    let frame = PlotArea { left: 0.0, top: 0.0, right: 100.0, bottom: 100.0, x: range, y: range };
    let cut = pieces(
        &frame,
        &[[0.0, 50.0], [10.0, 150.0], [20.0, 150.0], [30.0, 50.0], [40.0, f64::NAN], [50.0, 0.0], [60.0, 0.0]],
    );
    assert_eq!(cut.iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 2]);
    assert!((cut[0][1][0] - 5.05).abs() < 1e-9);
}

#[test]
fn fish_and_rent_get_charts_of_their_own() {
    let solved = SolvedRun::new(linked("model=tilapia-perch&hide=y").into(), Options::default());
    assert_eq!(creel_core::report::grouping::groups(&solved, &solved.study.scenario), [vec![0, 2, 3], vec![4, 5]]);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_values_give_a_usable_axis(a in prop::num::f64::ANY, b in prop::num::f64::ANY, gap in -18.0..2.0f64, log: bool, count in 0..9usize) {
        for range in [Range::around([a, b].into_iter(), log), Range::exact(a, b), Range::exact(a, a + a.abs() * 10f64.powf(gap))] {
            let ticks = range.ticks(count);
            prop_assert!(range.at(0.0) < range.at(1.0) && range.at(1.0).is_finite());
            prop_assert!((1..=12).contains(&ticks.len()), "{range:?} {ticks:?}");
            prop_assert!(ticks.iter().all(|tick| (-0.01..=1.01).contains(&range.fraction(tick.value))), "{range:?} {ticks:?}");
            prop_assert!(ticks.windows(2).all(|pair| pair[0].label != pair[1].label), "{ticks:?}");
        }
    }
}

#[test]
fn markup_stays_text_in_a_picture_and_its_numbers_are_the_runs() {
    let figure = figures::time_series::preview(creel_core::testing::typed(
        "x' = -x # <b>&\u{1}; y' = 1; x(0) = 1; y(0) = 0; time 0 to 2",
    ));
    let svg = export::CaptionedFigure { figure: &figure, title: "</svg><script>", caption: "\"&" }.svg();
    assert!(
        svg.contains("&lt;b&gt;&amp;") && !svg.contains("<script") && !svg.contains('\u{1}') && !svg.contains("NaN")
    );
    let last = |column: &creel_core::exchange::csv::Column| {
        (column.heading.clone(), column.cell(column.height() - 1, |value| format!("{value:.5}"), str::to_owned))
    };
    let columns: Vec<_> = export::table::columns(&figure).iter().map(last).collect();
    assert_eq!(
        columns,
        [("time, t", "2.00000"), ("<b>&\u{1}", "0.13534"), ("y", "2.00000")].map(|(a, b)| (a.to_owned(), b.to_owned()))
    );
}

#[test]
fn a_curve_keeps_its_shape_with_far_fewer_points() {
    let unit = crate::Range::exact(-1.0, 1.0);
    let frame = crate::PlotArea { left: 0.0, top: 0.0, right: 400.0, bottom: 400.0, x: unit, y: unit };
    for (count, step, most) in [(3000, 0.002, 200), (400_000, 0.1, 6000)] {
        let circle: Vec<crate::Point> = (0..count).map(|k| (f64::from(k) * step).sin_cos().into()).collect();
        let pieces = pieces(&frame, &circle);
        assert!((50..most).contains(&pieces.concat().len()), "{}", pieces.concat().len());
        for pair in pieces.iter().flat_map(|piece| piece.windows(2)) {
            let [x, y] = [0, 1].map(|k| (pair[0][k] + pair[1][k]) / 2.0 - 200.0);
            assert!((x.hypot(y) - 200.0).abs() < 0.3);
        }
    }
}

#[test]
fn markup_in_a_title_or_an_address_stays_text() {
    let all = SnippetFormat::ALL
        .map(|(host, _)| snippet(host, "https://example.org/a\"b)/#v=1&model=quota&embed=1", "\"><b>\n```{{< x >}}"));
    insta::assert_snapshot!(all.join("\n\n"));
}

#[test]
fn a_thousand_pulses_keep_their_peaks_and_are_drawn_upright() {
    let study = creel_core::testing::typed("x' = 10; x(0) = 0; every 0.1: x = 0");
    let figure = figures::time_series::preview(study);
    let (points, ..) = figure.charts[0].labelled_curves().next().unwrap();
    let falls: Vec<&[Point]> = points.windows(2).filter(|pair| pair[1][1] < pair[0][1] - 0.5).collect();
    assert_eq!(falls.len(), 1000);
    assert!(falls.iter().all(|pair| pair[0][0] == pair[1][0] && (pair[0][1] - 1.0).abs() < 1e-9));
    assert_eq!(height_at(points, 0.5), Some(0.0));
}

#[test]
fn a_portrait_dots_each_jump_and_leaves_it_out_of_the_path() {
    use figures::portrait::{DEFAULT_TURN, Kind, Portrait};
    let source = "x' = x (1 - x/100) - 0.02 x y; y' = y (0.005 x - 0.3); x(0) = 10; y(0) = 2; when x > 50: x = 0.4 x, y = y + 4; time 0 to 40";
    let solved = SolvedRun::new(creel_core::testing::typed(source).into(), Options::default());
    let compared = creel_core::report::compared::ComparedRuns::new(Vec::new(), vec![String::new()]);
    let portrait = Portrait {
        kind: Kind::Projection,
        axes: &[0, 1],
        solved: &solved,
        others: &[],
        compared: &compared,
        equilibria: &[],
        cycle: None,
        cycles: &[],
        until: None,
    };
    let figure = portrait.figure(&portrait.ranges(false), DEFAULT_TURN);

    let leaps = |points: &[Point]| points.windows(2).filter(|pair| pair[0][0] - pair[1][0] > 29.0).count();
    let [Mark::Curve { points: jumps, .. }, Mark::Path { points: flow, .. }, ..] = &figure.charts[0].marks[..] else {
        panic!()
    };
    assert_eq!((leaps(jumps), leaps(flow)), (solved.tallies[0].count, 0));
    assert_eq!(figure.legend[0].meaning, "jump");
}

#[test]
fn a_density_shades_its_points_alone_and_lists_them() {
    use crate::plot::density::{Column, Density};
    let columns = vec![Column { at: 0.25, heights: vec![0.5] }, Column { at: 0.75, heights: vec![0.1, 0.9, 7.0] }];
    let axis = || Axis::new(Range::exact(0.0, 1.0), "x");
    let figure = Figure::new(axis(), axis(), vec![Mark::Density(Density::new(columns, 0.5, Ink::PURPLE))]);
    assert_eq!(export::table::columns(&figure)[1].height(), 4);

    // Each of the three points inside fills one row of pixels across its column.
    let svg = export::CaptionedFigure { figure: &figure, title: "", caption: "" }.svg();
    let solid = svg.lines().find(|line| line.contains("stroke-opacity=\"1.00\"")).unwrap();
    assert_eq!(solid.matches(".5h").count(), 3, "{solid}");
}

#[test]
fn the_unit_circle_is_round_on_any_card() {
    for size in [[900.0, 300.0], [300.0, 500.0]] {
        let area = Layout::new(&figures::stability::multipliers(&[]), size, 15.0).areas[0];
        assert!((area.width() - area.height()).abs() <= 1.5 && area.x == area.y, "{area:?}");
    }
}
