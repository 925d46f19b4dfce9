//! Which files the system's file dialog lists.

use std::path::Path;

use super::Platform;

/// An entry of a dialog's list of file types.
#[derive(Debug, PartialEq, Eq)]
pub struct Filter {
    pub name: &'static str,
    /// Without their dots. `*` stands for any file.
    pub extensions: Vec<String>,
}

impl Platform {
    /// The filters for a dialog that is after files of one kind, and starts at the name `start`.
    /// Files are known by their content, so no filter may be the only choice.
    pub fn filters(
        self,
        name: &'static str,
        extensions: &[&str],
        start: Option<&Path>,
    ) -> Vec<Filter> {
        // Windows adds the first to a name that is typed without one.
        let own = start.and_then(|path| path.extension()?.to_str()).map(str::to_lowercase);
        let mut extensions: Vec<String> = extensions.iter().map(|it| (*it).to_owned()).collect();
        extensions.sort_by_key(|it| Some(it) != own.as_ref());
        match self {
            // Its panels merge all filters into one, and have none for every file.
            Self::MacOs => return Vec::new(),
            // The portal's patterns mind letter case.
            Self::Linux => {
                extensions.extend(extensions.clone().iter().map(|it| it.to_uppercase()));
            }
            Self::Windows => {}
        }
        vec![
            Filter { name, extensions },
            Filter { name: "All files", extensions: vec!["*".into()] },
        ]
    }
}
