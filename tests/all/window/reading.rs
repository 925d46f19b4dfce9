//! The banners about how a file was read.

use super::open;

#[test]
fn a_quote_that_swallows_rows_is_offered_as_text() {
    let mut window = open("k,v\n1,\"Open\n2,plain\n3,7\" record\n");
    assert!(window.shows("A quoted cell on line 2"));
    window.button("Read without Quotes").wait_until(|window| window.view().rows.len() == 3);
    assert!(!window.rest().shows("A quoted cell"));
    window.button("No quotes");
}
