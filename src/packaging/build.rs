//! Gives the Windows executable its icon, its version and its manifest.

fn main() {
    for file in ["build.rs", "rowcall.ico", "rowcall.manifest"] {
        println!("cargo::rerun-if-changed=src/packaging/{file}");
    }
    #[cfg(feature = "editor")]
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let compiled = winresource::WindowsResource::new()
            .set("ProductName", "Rowcall")
            // Explorer shows this as the program's name.
            .set("FileDescription", "Rowcall")
            .set("OriginalFilename", "rowcall.exe")
            .set("LegalCopyright", "The Rowcall authors. MIT licence.")
            .set_icon("src/packaging/rowcall.ico")
            .set_manifest_file("src/packaging/rowcall.manifest")
            .compile_for("rowcall");
        // The program works without them, so a missing resource compiler stops no install.
        if let Err(error) = compiled {
            println!("cargo::warning=rowcall.exe will have no icon, version or manifest: {error}");
        }
    }
}
