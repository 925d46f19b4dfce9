//! Giving a new file the owner, permissions, ACL and extended attributes of the one it replaces,
//! so that nobody gains access by a save.

use std::ffi::OsStr;
use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

/// The attribute in which Linux keeps a file's ACL.
const ACL: &str = "system.posix_acl_access";
/// These vouch for the old contents.
const BOUND_TO_CONTENTS: [&str; 3] = ["security.capability", "security.ima", "security.evm"];

pub fn copy(from: &Path, old: &Metadata, to: &File) -> io::Result<()> {
    // Only a privileged user can give a file away.
    let owned = fchown(to, Some(old.uid()), Some(old.gid()));
    if let Err(error) = owned.or_else(|_| fchown(to, None, Some(old.gid()))) {
        log::debug!("Cannot keep the owner: {error}");
    }
    copy_attributes(from, to)?;
    let mode = mode_for(old.mode(), to.metadata()?.gid() == old.gid());
    // Some file systems have no modes.
    if let Err(error) = to.set_permissions(Permissions::from_mode(mode)) {
        log::warn!("Cannot keep the permissions: {error}");
    }
    Ok(())
}

/// A group that is not the old one gets no more than everybody had.
fn mode_for(old: u32, keeps_group: bool) -> u32 {
    if keeps_group { old } else { old & (!0o2070 | (old & 0o7) << 3) }
}

fn copy_attributes(from: &Path, to: &File) -> io::Result<()> {
    let lost = |name: &OsStr, error: io::Error| {
        let why = format!("its attribute {} would be lost: {error}", name.display());
        io::Error::new(error.kind(), why)
    };
    // A new file takes its folder's default ACL, which the old one may not have had.
    if to.get_xattr(ACL).is_ok_and(|acl| acl.is_some()) {
        to.remove_xattr(ACL)?;
    }
    // A file system with no attributes has none to lose.
    let mut names: Vec<_> = xattr::list(from).into_iter().flatten().collect();
    names.retain(|name| !BOUND_TO_CONTENTS.iter().any(|bound| name == bound));
    // An ACL may take away the right to set the others.
    names.sort_by_key(|name| name.as_bytes().starts_with(b"system."));
    for name in names {
        let copied = xattr::get(from, &name)
            .and_then(|value| value.map_or(Ok(()), |value| to.set_xattr(&name, &value)));
        // The system sets its own labels, and lets few users change them.
        let is_label = ["security.", "trusted.", "com.apple."]
            .iter()
            .any(|prefix| name.as_bytes().starts_with(prefix.as_bytes()));
        match copied {
            Err(error) if is_label => log::debug!("{}", lost(&name, error)),
            copied => copied.map_err(|error| lost(&name, error))?,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_group_gets_what_everybody_had() {
        assert_eq!([0o660, 0o664, 0o2775].map(|old| mode_for(old, false)), [0o600, 0o644, 0o755]);
        assert_eq!(mode_for(0o660, true), 0o660);
    }

    /// An ACL by which the owner and user 1234 may read and write, and the group may not.
    #[cfg(target_os = "linux")]
    fn acl() -> Vec<u8> {
        let entries = [(1u16, 6u16, !0u32), (2, 6, 1234), (4, 0, !0), (16, 6, !0), (32, 0, !0)];
        let entry = |(tag, rights, id): (u16, u16, u32)| {
            [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
        };
        2u32.to_le_bytes().into_iter().chain(entries.into_iter().flat_map(entry)).collect()
    }

    #[cfg(target_os = "linux")]
    #[test]
    #[ignore = "needs a file system with ACLs and extended attributes"]
    fn an_acl_and_attributes_are_kept_and_the_folders_acl_is_not_gained() {
        let folder = tempfile::tempdir().unwrap();
        let [shared, private] = ["shared.csv", "private.csv"].map(|name| folder.path().join(name));
        for path in [&shared, &private] {
            std::fs::write(path, "old").unwrap();
            std::fs::set_permissions(path, Permissions::from_mode(0o640)).unwrap();
            xattr::set(path, "user.origin", b"survey").unwrap();
        }
        xattr::set(&shared, ACL, &acl()).unwrap();
        xattr::set(folder.path(), "system.posix_acl_default", &acl()).unwrap();
        for (path, acl, mode) in [(&shared, Some(acl()), 0o660), (&private, None, 0o640)] {
            crate::atomic::Replacement::begin(path).unwrap().unwrap().commit().unwrap();
            let metadata = std::fs::metadata(path).unwrap();
            assert_eq!((metadata.len(), metadata.mode() & 0o777), (0, mode));
            assert_eq!(xattr::get(path, ACL).unwrap(), acl);
            assert_eq!(xattr::get(path, "user.origin").unwrap().unwrap(), b"survey");
        }
    }
}
