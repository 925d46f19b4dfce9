//! Theme files: the built-in ones and the user's, each on top of the one it extends.

use std::collections::BTreeMap;

use egui::Color32;

use super::{COLORS, SIZES, Theme};
use crate::command::file::{Fields, File};
use crate::command::{Commands, Problem, did_you_mean};

const BUILT_IN: [(&str, &str); 3] = [
    ("dark", include_str!("../../../themes/dark.ron")),
    ("light", include_str!("../../../themes/light.ron")),
    ("high-contrast", include_str!("../../../themes/high-contrast.ron")),
];

/// The colours and sizes that a file, or one of its scopes, sets. The keys index the name tables.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Patch {
    colors: Vec<(usize, Color32)>,
    sizes: Vec<(usize, f32)>,
}

impl Patch {
    fn read(fields: &Fields<'_>) -> Self {
        let colors = fields.get("colors").and_then(|node| node.fields()).map(|fields| fields.all);
        let colors = colors.unwrap_or_default().into_iter().filter_map(|(name, node)| {
            let Some(index) = COLORS.iter().position(|(known, _)| *known == name) else {
                let hint = did_you_mean(&name, COLORS.iter().map(|(known, _)| known));
                return node.name_error(&name, format!("unknown colour `{name}`{hint}"));
            };
            let text = node.text()?;
            let color = Color32::from_hex(text.trim()).ok().or_else(|| {
                node.error(format!("`{text}` is not a colour; write \"#rrggbb\" or \"#rrggbbaa\""))
            });
            Some((index, color?))
        });
        let sizes = SIZES.iter().enumerate().filter_map(|(index, (name, _, range))| {
            let node = fields.get(name)?;
            let size = node.text()?.parse().ok().filter(|size| range.contains(size));
            let (least, most) = (range.start(), range.end());
            Some((
                index,
                size.or_else(|| {
                    node.error(format!("`{name}` is a number from {least} to {most}"))
                })?,
            ))
        });
        Self { colors: colors.collect(), sizes: sizes.collect() }
    }

    pub fn apply(&self, theme: &mut Theme) {
        self.colors.iter().for_each(|(index, color)| *COLORS[*index].1(theme) = *color);
        self.sizes.iter().for_each(|(index, size)| *SIZES[*index].1(theme) = *size);
    }
}

#[derive(Clone, Debug, Default)]
struct ThemeFile {
    extends: Option<String>,
    dark: Option<bool>,
    patch: Patch,
    scopes: Vec<(String, Patch)>,
}

/// A theme with all that it extends.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Resolved {
    pub base: Theme,
    /// Overrides by scope name; later ones win.
    pub scopes: Vec<(String, Patch)>,
}

/// The themes there are. A user's theme can take the name of a built-in one, and extend it.
#[derive(Default)]
pub(crate) struct Themes {
    built_in: BTreeMap<String, ThemeFile>,
    own: BTreeMap<String, ThemeFile>,
}

impl Themes {
    pub fn built_in() -> Self {
        let names = BUILT_IN.map(|(name, _)| name.to_owned());
        let read = |(name, ron): (&str, &str)| {
            Some((name.to_owned(), read(&File::new(name, ron), &names, &[])?))
        };
        Self { built_in: BUILT_IN.into_iter().filter_map(read).collect(), own: BTreeMap::new() }
    }

    pub fn names(&self) -> Vec<String> {
        let own = self.own.keys().filter(|name| !self.built_in.contains_key(*name)).cloned();
        BUILT_IN.iter().map(|(name, _)| (*name).to_owned()).chain(own).collect()
    }

    /// Takes the user's themes, as name, file name and text. One that does not parse stays as it was.
    pub fn load(
        &mut self,
        commands: &Commands,
        files: &[(String, String, String)],
    ) -> Vec<Problem> {
        self.own.retain(|name, _| files.iter().any(|(other, ..)| other == name));
        let names = [self.names(), files.iter().map(|(name, ..)| name.clone()).collect()].concat();
        let scopes: Vec<&str> = commands.kinds.iter().map(|kind| kind.name).collect();
        let mut problems = Vec::new();
        for (name, file_name, ron) in files {
            let file = File::new(file_name, ron);
            self.own.extend(read(&file, &names, &scopes).map(|theme| (name.clone(), theme)));
            problems.extend(file.problems());
        }
        for (name, file_name, _) in files {
            if self.chain(name).1 {
                problems.push(Problem::of_file(
                    file_name,
                    "this theme extends itself, through `extends` here or in another",
                ));
            }
        }
        problems
    }

    pub fn resolve(&self, name: &str) -> Resolved {
        let mut resolved = Resolved::default();
        for file in self.chain(name).0.into_iter().chain(self.built_in.get("dark")).rev() {
            file.patch.apply(&mut resolved.base);
            resolved.base.dark = file.dark.unwrap_or(resolved.base.dark);
            resolved.scopes.extend(file.scopes.iter().cloned());
        }
        resolved
    }

    /// A theme and those that it extends, and whether they went in a circle.
    fn chain<'a>(&'a self, mut name: &'a str) -> (Vec<&'a ThemeFile>, bool) {
        let (mut chain, mut seen) = (Vec::new(), Vec::new());
        while let Some(file) = self.own.get(name).filter(|_| !seen.contains(&name)) {
            chain.push(file);
            seen.push(name);
            let same_name = self.built_in.contains_key(name).then_some(name);
            match file.extends.as_deref().or(same_name) {
                None if file.dark == Some(false) => name = "light",
                None => return (chain, false),
                Some(parent) => name = parent,
            }
        }
        let circle = seen.contains(&name) && !self.built_in.contains_key(name);
        let built_in = |file: &&ThemeFile| self.built_in.get(file.extends.as_deref()?);
        chain.extend(std::iter::successors(self.built_in.get(name), built_in));
        (chain, circle)
    }
}

fn read<'a>(file: &'a File<'a>, themes: &[String], scopes: &[&str]) -> Option<ThemeFile> {
    let settable: Vec<&str> = SIZES.iter().map(|(name, ..)| *name).chain(["colors"]).collect();
    let root = file.root(&[&settable[..], &["extends", "dark", "scopes"]].concat())?;
    let extends = root.get("extends").and_then(|node| match node.text()? {
        name if themes.contains(&name) => Some(name),
        name => node.error(format!("unknown theme `{name}`{}", did_you_mean(&name, themes))),
    });
    let overrides = root.get("scopes").and_then(|node| node.fields()).map(|fields| fields.all);
    let overrides = overrides.unwrap_or_default().into_iter().filter_map(|(name, node)| {
        if !scopes.contains(&name.as_str()) {
            return node.name_error(
                &name,
                format!("unknown scope `{name}`{}", did_you_mean(&name, scopes)),
            );
        }
        let fields = node.fields()?;
        fields.expect_only(&settable);
        Some((name, Patch::read(&fields)))
    });
    let dark = root.get("dark").and_then(|node| node.parse("`true` or `false`"));
    Some(ThemeFile { extends, dark, patch: Patch::read(&root), scopes: overrides.collect() })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn contrast(a: Color32, b: Color32) -> f32 {
        let luminance = |color: Color32| {
            let [r, g, b, _] = egui::Rgba::from(color).to_array();
            0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05
        };
        (luminance(a) / luminance(b)).max(luminance(b) / luminance(a))
    }

    #[test]
    fn shipped_text_meets_wcag_aa() {
        for (name, _) in BUILT_IN {
            let t = Themes::built_in().resolve(name).base;
            let surfaces = [
                t.background,
                t.panel,
                t.stripe,
                t.header,
                t.raised,
                t.field,
                t.hover,
                t.selection,
            ];
            let inks = [t.text, t.muted, t.accent, t.error, t.warning, t.success];
            let pairs = (inks.iter().flat_map(|ink| surfaces.map(|surface| (*ink, surface))))
                .chain([t.changed, t.added, t.found, t.invalid].map(|fill| (t.text, fill)))
                .chain([(t.on_accent, t.accent), (t.error, t.invalid)]);
            for (ink, fill) in pairs {
                assert!(
                    contrast(ink, fill) >= 4.5,
                    "{name}: {ink:?} on {fill:?} is {}",
                    contrast(ink, fill)
                );
            }
        }
    }

    #[test]
    fn the_dark_theme_sets_everything() {
        let patch = &Themes::built_in().built_in["dark"].patch;
        assert_eq!((patch.colors.len(), patch.sizes.len()), (COLORS.len(), SIZES.len()));
    }

    #[test]
    fn themes_extend_one_another_and_a_circle_is_reported() {
        let file = |name: &str, ron: &str| (name.to_owned(), format!("{name}.ron"), ron.to_owned());
        let mut themes = Themes::built_in();
        let problems = themes.load(
            &Commands::new(),
            &[
                file("light", "(colors: (accent: \"#ff0000\"))"),
                file("mine", "(extends: \"light\", rounding: 1, colors: (acent: \"#000\"))"),
                file("a", "(extends: \"a\")"),
            ],
        );
        let mine = themes.resolve("mine").base;
        assert_eq!((mine.accent, mine.rounding, mine.dark), (Color32::RED, 1.0, false));
        assert_eq!(
            problems[0].to_string(),
            "mine.ron:1:42: unknown colour `acent`; did you mean `accent`?"
        );
        assert!(problems[1].to_string().starts_with("a.ron:1:1: this theme extends itself"));
    }
}
