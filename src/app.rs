//! x
pub fn run(_: Vec<std::path::PathBuf>, _: crate::table::Overrides) -> crate::command::Fallible {
    Ok(())
}
pub fn install(_: &mut crate::command::Commands) {}
