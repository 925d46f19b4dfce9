//! Lines that are put together from known letters, against the same lines laid out by egui.

use egui::epaint::{Primitive, Vertex};
use egui::{Align, Color32, Context, FontId, Painter, RawInput, Rect, pos2, vec2};

use super::Lettering;
use crate::drawing;

/// A text, and the width that it has room in.
type Line = (String, f32);

const FONT: FontId = FontId::proportional(13.5);
const WORDS: [&str; 12] = [
    "AVATAR To. WAVE, Ty",
    "office fjord fluff ffl fffi baffling",
    "-55.78219985961914",
    "Sainte-Thérèse “harbour” – 5 €",
    "Łódź Ærøskøbing straße",
    "Москва, ГАТЬ Та",
    " spaced  ",
    "two\r\nlines\tand a \u{7}bell",
    "e\u{301}tude and 1\u{2044}2",
    "soft\u{ad}hyphen Ελλάδα",
    "f",
    "W",
];

fn samples() -> Vec<Line> {
    let widths = (0..60).map(|step| step as f32 * 3.7);
    widths.flat_map(|width| WORDS.map(|text| (text.to_owned(), width))).collect()
}

/// Draws the lines both ways in one frame, with `afterwards` last, and compares their corners.
#[track_caller]
fn compare(ctx: &Context, font: &FontId, lines: &[Line], afterwards: impl Fn(&Painter)) {
    let input = RawInput {
        screen_rect: Some(Rect::from_min_size(pos2(0.0, 0.0), vec2(9000.0, 9000.0))),
        max_texture_side: Some(1024),
        ..Default::default()
    };
    let ink = |index: usize, way: u8| Color32::from_rgb((index >> 8) as u8, index as u8, way);
    let mut output = ctx.run_ui(input, |ui| {
        let mut lettering = Lettering::new(ui.painter(), font.clone());
        for (index, (text, width)) in lines.iter().enumerate() {
            let corner = pos2(40.3 + (index % 7) as f32 * 0.2, 30.0 + (index % 5) as f32 * 0.3);
            let rect = Rect::from_min_size(corner, vec2(*width, 24.0));
            let side = [Align::Min, Align::Max][index / WORDS.len() % 2];
            lettering.draw(rect, text, side, ink(index, 1));
            let draw = if side == Align::Min { drawing::text } else { drawing::text_right };
            draw(ui.painter(), rect, text, font.clone(), ink(index, 2));
        }
        drop(lettering);
        afterwards(ui.painter());
    });
    output.textures_delta.clear();
    let mut drawn: Vec<[Vec<Vertex>; 2]> = vec![Default::default(); lines.len()];
    for clipped in ctx.tessellate(output.shapes, output.pixels_per_point) {
        let Primitive::Mesh(mesh) = clipped.primitive else { continue };
        for vertex in mesh.vertices {
            if let [high, low, way @ 1..=2, _] = vertex.color.to_array().map(usize::from) {
                drawn[high << 8 | low][way - 1].push(vertex);
            }
        }
    }
    assert!(drawn.iter().filter(|[ours, _]| !ours.is_empty()).count() > lines.len() / 2);
    for ([ours, theirs], line) in drawn.iter().zip(lines) {
        let is_same = |(a, b): (&Vertex, &Vertex)| a.uv == b.uv && a.pos.distance(b.pos) < 0.01;
        assert!(
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(is_same),
            "{line:?} in {font:?} at a scale of {}",
            output.pixels_per_point
        );
    }
}

#[test]
fn kerning_ligatures_and_ellipses_are_as_egui_has_them_at_every_scale_and_size() {
    let ctx = Context::default();
    for (scale, size) in [(1.0, 13.5), (2.0, 13.5), (1.25, 13.5), (1.5, 11.5), (1.1, 15.0)] {
        ctx.set_zoom_factor(scale);
        compare(&ctx, &FontId::proportional(size), &samples(), |_| ());
        assert_eq!(ctx.pixels_per_point(), scale);
    }
}

#[test]
fn random_plain_lines_are_as_egui_has_them() {
    let ranges = [' '..='~', 'a'..='z', 'f'..='l', '\u{ae}'..='\u{17f}', '\u{400}'..='\u{45f}'];
    let ranges = ranges.map(Vec::from_iter);
    let mut state = 7u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    let ctx = Context::default();
    for scale in [1.0, 1.5] {
        let lines = (0..1500).map(|_| {
            let (length, kinds) = (1 + below(40), 1 + below(ranges.len()));
            let text = (0..length).map(|_| {
                let range = &ranges[below(kinds)];
                range[below(range.len())]
            });
            (text.collect(), below(400) as f32)
        });
        ctx.set_zoom_factor(scale);
        compare(&ctx, &FONT, &lines.collect::<Vec<_>>(), |_| ());
    }
}

#[test]
fn letters_follow_an_atlas_that_grows_fills_up_or_gets_other_fonts() {
    let (ctx, lines) = (Context::default(), samples());
    let filled = || ctx.fonts(|fonts| fonts.font_atlas_fill_ratio());
    let mut fills = Vec::new();
    for size in 0..12 {
        let large = FontId::proportional(90.0 + size as f32);
        compare(&ctx, &FONT, &lines[600..], |painter| {
            _ = painter.layout_no_wrap(('A'..='Z').collect(), large.clone(), Color32::WHITE);
        });
        fills.push(filled());
    }
    assert!(fills.windows(2).any(|pair| pair[1] < pair[0]), "it was never rebuilt: {fills:?}");

    let mut fonts = egui::FontDefinitions::default();
    let fixed = fonts.families[&egui::FontFamily::Monospace].clone();
    fonts.families.insert(egui::FontFamily::Proportional, fixed);
    ctx.set_fonts(fonts);
    compare(&ctx, &FONT, &lines[600..], |_| ());
}

#[test]
fn new_lines_of_known_letters_ask_nothing_of_egui() {
    let ctx = Context::default();
    let laid_out = |texts: Vec<String>| {
        let mut count = 0;
        let mut output = ctx.run_ui(RawInput::default(), |ui| {
            let cached = || ui.fonts(|fonts| fonts.num_galleys_in_cache());
            let (before, mut lettering) = (cached(), Lettering::new(ui.painter(), FONT));
            for text in &texts {
                lettering.draw(ui.max_rect(), text, Align::Min, Color32::WHITE);
            }
            count = cached() - before;
        });
        output.textures_delta.clear();
        count
    };
    let numbers = |from: usize| (from..from + 1000).map(|it| format!("office {it}")).collect();
    assert!(laid_out((0..10).flat_map(|it| numbers(it * 1000)).collect::<Vec<String>>()) < 400);
    laid_out(Vec::new());
    assert_eq!(laid_out(numbers(4321)), 0);
    assert_eq!(laid_out(vec!["e\u{301}".to_owned()]), 1);
}
