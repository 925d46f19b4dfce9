//! What prompts and lines both know about a parameter's values.

use crate::command::search::narrow;
use crate::command::{Kind, Param, ParamSpec, Route, SavePath};

pub(super) fn is_path(param: &ParamSpec) -> bool {
    matches!(param.kind(), Kind::Path | Kind::SavePath)
}

/// The values that fit what is typed, the best first.
pub(super) fn choices(param: &ParamSpec, typed: &str, route: &Route<'_>) -> Vec<String> {
    let mut choices = param.completions(typed, route);
    if !is_path(param) {
        return narrow(typed, choices);
    }
    choices.retain(|choice| choice.to_lowercase().starts_with(&typed.to_lowercase()));
    choices
}

/// The system's dialog asks before replacing a file, so a typed path has to as well.
pub(super) fn replacement_question(
    param: &ParamSpec,
    value: &str,
    route: &Route<'_>,
) -> Option<String> {
    let target = (*param.kind() == Kind::SavePath).then(|| SavePath::parse(value, route))?.ok()?;
    target.0.is_file().then(|| format!("{} exists. Enter again replaces it.", target.0.display()))
}
