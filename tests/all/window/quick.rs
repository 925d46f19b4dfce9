//! What quick open finds in the editor.

use super::open;

#[test]
fn it_finds_tabs_recent_files_and_the_folders_tables_once_each() {
    let mut window = open("a\n1\n");
    for name in ["sales.TSV", "stock.csv", "notes.md"] {
        std::fs::write(window.path().with_file_name(name), "b\n2\n").unwrap();
    }
    assert_eq!(window.press("primary+P").entries(), ["table.csv", "sales.TSV", "stock.csv"]);
    assert_eq!(window.press("Escape primary+P 'sto Enter").view().name, "stock.csv");
    assert_eq!(window.press("primary+P Enter").view().name, "table.csv");
    assert!(window.route().contains("grid"));
    window.press("primary+P Enter primary+W primary+P");
    assert_eq!(window.entries(), ["table.csv", "stock.csv", "sales.TSV"]);
}

#[test]
fn it_goes_to_a_column_and_to_a_row() {
    let mut window = open("id,name,name\n1,a,b\n2,c,d\n3,e,f\n");
    assert_eq!(window.press("primary+P '@na ArrowDown Enter").view().cursor, (1, 3));
    assert_eq!(window.press("primary+P ':2 Enter").view().cursor, (2, 3));
    assert!(window.press("primary+P ':9 Enter").shows("there is no row 9: the table has 3 rows"));
    assert_eq!(window.press("Backspace 'last Enter").view().cursor, (3, 3));
}
