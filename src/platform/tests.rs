//! Each decision, for each platform.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::Platform::{self, Linux, MacOs, Windows};
use super::keys::{ALT, CMD, CTRL, SHIFT};

const ALL: [Platform; 3] = [Linux, MacOs, Windows];

#[test]
fn only_macos_has_cmd_for_shortcuts_and_option_for_words() {
    assert_eq!(ALL.map(Platform::primary), [CTRL, CMD, CTRL]);
    assert_eq!(ALL.map(Platform::by_word), [CTRL, ALT, CTRL]);
}

#[test]
fn default_keys_move_only_where_macos_needs_them() {
    let on_all = |modifiers, key| ALL.map(|it| it.default_key(modifiers, key));
    assert_eq!(on_all(ALT, "e"), [(ALT, "e"), (CTRL | ALT, "e"), (ALT, "e")]);
    assert_eq!(ALL.map(|it| it.default_key(it.primary(), "h").1), ["h", "f", "h"]);
    for (modifiers, key) in [(ALT, "up"), (ALT, "enter"), (CMD | SHIFT, "h"), (0, "h")] {
        assert_eq!(on_all(modifiers, key), [(modifiers, key); 3]);
    }
}

#[test]
fn each_system_keeps_its_own_keys() {
    let kept = |modifiers, key| ALL.map(|it| it.why_kept(modifiers, key).is_some());
    assert_eq!(kept(CMD, "s"), [true, false, true]);
    assert_eq!(kept(CMD, "h"), [true; 3]);
    assert_eq!(kept(ALT, "tab"), [false, false, true]);
    assert_eq!(kept(CTRL, "h"), [false; 3]);
}

#[test]
fn a_refused_full_sync_falls_back_on_macos_and_a_failed_write_never_does() {
    let saved = |code| {
        ALL.map(|it| it.finish_sync(Err(io::Error::from_raw_os_error(code)), || Ok(())).is_ok())
    };
    let (not_supported, input_output, no_space) = (45, 5, 28);
    assert_eq!(saved(not_supported), [false, true, false]);
    assert_eq!([saved(input_output), saved(no_space)], [[false; 3]; 2]);
    let refused = Err(io::Error::from_raw_os_error(not_supported));
    assert!(MacOs.finish_sync(refused, || Err(ErrorKind::StorageFull.into())).is_err());
    assert!(MacOs.finish_sync(Ok(()), || panic!("it is synced already")).is_ok());
}

/// Replaces a file with renames that fail with these codes in turn, where 0 is success. It gives
/// the error, and each file that is left as `name=contents`.
fn replace(platform: Platform, codes: &[i32]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let names = ["new", "target", "aside"];
    let [new, target, aside] = names.map(|name| folder.path().join(name));
    fs::write(&new, "new").unwrap();
    fs::write(&target, "old").unwrap();
    let mut codes = codes.iter();
    let rename = |from: &Path, to: &Path| match codes.next().unwrap() {
        0 => fs::rename(from, to),
        code => Err(io::Error::from_raw_os_error(*code)),
    };
    let error = platform.replace([&new, &target, &aside], rename).err();
    let left = names.iter().filter_map(|name| {
        Some(format!("{name}={}", fs::read_to_string(folder.path().join(name)).ok()?))
    });
    (error.map(|it| it.to_string()).unwrap_or_default(), left.collect::<Vec<_>>().join(" "))
}

#[test]
fn an_open_file_moves_aside_on_windows_and_no_failure_loses_it() {
    let (replaced, untouched) = ((String::new(), "target=new".to_owned()), "new=new target=old");
    for platform in ALL {
        assert_eq!(replace(platform, &[0]), replaced);
    }
    assert_eq!(replace(Windows, &[5, 0, 0]), replaced);
    for (platform, codes) in [(Linux, &[5][..]), (MacOs, &[5]), (Windows, &[5, 0, 5, 0])] {
        let (error, left) = replace(platform, codes);
        assert!(!error.is_empty() && left == untouched, "{platform:?}: {left}");
    }
    for codes in [&[32][..], &[5, 32]] {
        let (error, left) = replace(Windows, codes);
        assert!(error.starts_with("another program has it open") && left == untouched, "{error}");
    }
    let (error, left) = replace(Windows, &[5, 0, 5, 5]);
    assert!(error.ends_with("aside") && left == "new=new aside=old", "{error}");
}

#[cfg(feature = "editor")]
#[test]
fn wildcards_are_expanded_only_where_the_shell_does_not() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("[2024]");
    fs::create_dir_all(root.join("folder.csv")).unwrap();
    for name in ["b.csv", "a.CSV", "a[1].csv", "a1.csv", ".rowcall-0.tmp.csv", "c.txt"] {
        fs::write(root.join(name), "").unwrap();
    }
    let names = |platform: Platform, pattern: &str| {
        let name = |path: &Path| path.file_name().unwrap().to_str().unwrap().to_owned();
        let files = platform.expand(root.join(pattern))?;
        Ok::<_, String>(files.iter().map(|path| name(path)).collect::<Vec<_>>().join(" "))
    };
    let every = "a.CSV a1.csv a[1].csv b.csv";
    assert_eq!(ALL.map(|it| names(it, "*.csv").unwrap()), ["*.csv", "*.csv", every]);
    assert_eq!(names(Windows, "?.csv").unwrap(), "a.CSV b.csv");
    assert_eq!(names(Windows, "a[1].*").unwrap(), "a[1].csv");
    assert_eq!(names(Windows, "absent.csv").unwrap(), "absent.csv");
    assert!(names(Windows, "*.tsv").unwrap_err().starts_with("no file matches"));
    assert!(names(Windows, "***").is_err());
    let long = Path::new(r"\\?\C:\a.csv");
    assert_eq!(Windows.expand(long.into()).unwrap(), [long]);
}

#[cfg(feature = "editor")]
#[test]
fn an_error_needs_a_message_box_only_on_windows_without_a_shell() {
    let unread = |is_redirected, sharing| ALL.map(|it| it.is_unread(is_redirected, sharing));
    assert_eq!([unread(false, 0), unread(false, 1)], [[false, false, true]; 2]);
    assert_eq!([unread(false, 2), unread(true, 1)], [[false; 3]; 2]);
}

#[cfg(feature = "app")]
#[test]
fn folders_names_and_editors_follow_each_system() {
    assert_eq!(ALL.map(|it| it.settings_folder("config", "data")), ["config", "data", "config"]);
    assert_eq!(ALL.map(Platform::ignores_case), [false, true, true]);
    assert_eq!(ALL.map(|it| it.text_editor().0), ["xdg-open", "open", "notepad"]);
}

#[cfg(feature = "app")]
#[test]
fn only_linux_can_lack_a_display() {
    use super::Display::{Native, Wayland, X11};

    assert_eq!(ALL.map(|it| it.display(|_| false)), [None, Some(Native), Some(Native)]);
    assert_eq!(Linux.display(|name| name == "DISPLAY"), Some(X11));
    assert_eq!(Linux.display(|name| name.ends_with("DISPLAY")), Some(Wayland));
}

#[cfg(feature = "app")]
#[test]
fn a_dialog_never_shuts_a_file_out() {
    let listed = ALL.map(|it| {
        let filters = it.filters("Tables", &["csv", "tsv"], Some("a.TSV".as_ref()));
        filters.iter().map(|filter| filter.extensions.join(" ")).collect::<Vec<_>>().join(" | ")
    });
    assert_eq!(listed, ["tsv csv TSV CSV | *", "", "tsv csv | *"]);
}
