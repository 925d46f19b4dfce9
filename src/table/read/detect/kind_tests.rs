//! Detection on the kinds of file that code repositories and data portals hold.

use super::tests::check;
use crate::table::read::Spacing;

#[test]
fn measurements_and_matrices_split_at_spaces() {
    let series: String = (0..20).map(|n| format!("{n} 0.{n} -{n}.5\n")).collect();
    let (counted, titled) =
        (format!("20\n{series}"), format!("Run 4 of the night shift\n{series}"));
    let commented = "# a note, with a comma\n".repeat(600) + &series;
    let cases = [
        "0.5 1.5 2.5 3.5 4.5\n",
        "1 2\n3 4 5\n6\n7 8 9 10\n",
        "  1.0  -2.0   3.0\n -4.0   5.0  60.0\n",
        "1 2 3 \n4 5 6\n7 8 9 \n",
        "x y z\n1,5 2,5 3,25\n4,5 6,75 7,5\n",
        "0,5 2,5 3,25\n4,5 6,75 7,5\n",
        "\"a\" \"b\"\n\"1\" 5 6\n\"2\" 7 8\n",
        "a b c\nr1 1 2 3\nr2 4 5 6\n",
        "\"a\" \"b\" \"c\"\n",
        "img/1.png 0\nimg/2.png 1\nimg/3.png 0\n",
        "NAME     STATUS       AGE\nweb one  Up 2 hours   3d\ndb       Exited       12d\n",
        "item     total\nbolt     1,200\nwasher     750\n",
        &counted,
        &titled,
        &commented,
    ];
    check(&cases.map(|text| (text, ' ')), |dialect| char::from(dialect.delimiter));
}

#[test]
fn lists_of_values_with_punctuation_in_them_are_one_column() {
    let cases = [
        "1 May 2024\n2 May 2024\n3 May 2024\n",
        "1 200\n3 400\n12 000\n",
        "10:00:00.5\n11:30:00.25\n12:00:00.75\n",
        "2024-01-02T10:00:00Z\n2024-01-03T11:30:00Z\n2024-01-04T12:00:00Z\n",
        "aa:bb:cc:00:11:22\naa:bb:cc:00:11:23\naa:bb:cc:00:11:24\n",
        "http://a.example:80/x\nhttp://b.example:81/y\nhttp://c.example:82/z\n",
        "http://a.example/x#one\nhttp://a.example/x#two\nhttp://a.example/x#3\n",
        "#fff\n#000\n#123\n",
        "Ada Roth\nBo Lang\nCy Wu\n",
        "pixels\n1 2 3 4 5\n6 7 8 9 0\n",
        "It rains.  We stay in.\nThe sun is out today\nSo be it\n",
        "the cat sat\non a mat\nall day long in the sun\n",
    ];
    check(&cases.map(|text| (text, ',')), |dialect| char::from(dialect.delimiter));
}

#[test]
fn cells_that_hold_other_delimiters_do_not_mislead() {
    let cases = [
        ("a#b#c\n1#2#3\n4#5#6\n", '#'),
        ("Ada Roth#Bonn\nBo Lang#Rome, Italy\nCy Wu#Oslo\n", '#'),
        ("1::Some Film (1995)::Drama|Comedy\n2::Other (1996)::Drama\n3::Third (1997)::War\n", ':'),
        ("item#price\ntea#1,50\njam#2,75\n", '#'),
        ("1 2 3 4 5 6 7 8,a|b\n1 2 3 4 5 6 7 8,c\n", ','),
        ("1:4:1000\n2:5:2000\n3:1:3000\n", ':'),
        ("10:15:1000\n11:25:2000\n12:35:3000\n", ':'),
        ("1;[1, 2, 3]\n2;[4, 5, 6]\n", ';'),
        ("1|{\"a\": 1, \"b\": 2}\n2|{\"a\": 3, \"b\": 4}\n", '|'),
        ("1,{\"a\": 1}\n2,{\"a\": 3}\n", ','),
        ("1,2 3 4 5 6 7\n2,8 9 1 2 3 4\n3,5 6 7 8 9 1\n", ','),
        ("1;2 3 4 5 6 7\n2;8 9 1 2 3 4\n3;5 6 7 8 9 1\n", ';'),
        ("0 1 2 3 4 5 6 7 8,a\n0 1 2 3 4 5 6 7 8,b\n", ','),
        ("1, 2, 3\n4, 5, 6\n7, 8, 9\n", ','),
        ("1 , 2 , 3\n4 , 5 , 6\n7 , 8 , 9\n", ','),
        ("1 ; 2\n4 ; 5\n7 ; 8\n", ';'),
        ("\"a\", \"b\"\n\"c\", \"d\"\n", ','),
        ("1\t\"Open, or not\n2\tplain\n3\tthird\n", '\t'),
        ("| a | b |\n|---|---|\n| 1 | 2 |\n", '|'),
        ("2024-01-02 10:00:00,5\n2024-01-02 11:00:00,6\n2024-01-02 12:00:00,7\n", ','),
        ("one;a, b, c\ntwo;d, e, f\n", ';'),
        ("milk,bread\ntea\nsalt,rice,oil\njam\negg\n", ','),
        ("milk\tbread\ntea\nsalt\trice\toil\njam\negg\n", '\t'),
    ];
    check(&cases, |dialect| char::from(dialect.delimiter));
}

#[test]
fn single_quotes_are_found_after_spaces_and_in_a_header_alone() {
    let cases = [
        ("1, 'a', 'b'\n2, 'c, d', 'e'\n", '\''),
        ("'x','y'\n1,2\n3,4\n5,6\n7,8\n9,0\n", '\''),
        ("'a b' 1\n'c d' 2\n", '\''),
        ("n,v\nAl,'tis so\nBo,the boys'\n", '"'),
        ("k,v\n1,\"['a', 'b', 'c']\"\n2,\"['d', 'e', 'f']\"\n", '"'),
        ("k,v\n1,\"a\"\n2,it's\n3,'x\n", '"'),
    ];
    check(&cases, |dialect| char::from(dialect.quote));
}

#[test]
fn spaces_belong_to_the_delimiter_only_as_a_habit() {
    let cases = [
        ("a, b\n1, 2\n", Spacing::After),
        ("a, b, c\n1, , 3\n4,, 6\n", Spacing::After),
        ("a,b\n1, \"x, y\"\n", Spacing::After),
        ("a | b\n1 | 2\n", Spacing::Around),
        ("a,b\n1, x\n2,y\n", Spacing::None),
        ("a, b\n1,x\n2,y\n", Spacing::None),
        ("a b c\n1  3\n4 5 6\n", Spacing::None),
        ("a   b\n1   2\n3   4\n", Spacing::Aligned),
        ("first name  age\nAda Roth    36\nBo Lang     7\n", Spacing::Wide),
    ];
    check(&cases, |dialect| dialect.spacing);
}
