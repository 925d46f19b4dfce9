//! What alphabetical order costs on accented names, against sorting them by their bytes.

use std::fmt::Write;
use std::time::Instant;

use rowcall::table::{Edit, Overrides, SortAs, SortOrder, Table, Unwatched};

use crate::Result;

const ROWS: usize = 2_000_000;
const RUNS: usize = 3;
/// The syllables that names are made of, in each script.
const SCRIPTS: [(&str, &str); 3] = [
    ("Latin", "é ma çe ło dz ñu rø be šk ví an ül ã the ső ko ğa li ễn ss"),
    ("Cyrillic", "ё ма че ло дз ню ро бе шк ви ан юл я те сой ко га ли ен ст"),
    ("Chinese", "王 李 张 刘 陈 杨 黄 赵 吴 周 徐 孙 马 朱 胡 郭 何 高 林 罗"),
];

pub fn measure() -> Result<()> {
    println!("Sorting {ROWS} names, best of {RUNS} runs");
    for (script, syllables) in SCRIPTS {
        let table = names(&syllables.split(' ').collect::<Vec<_>>())?;
        let mut best = [f64::MAX; 2];
        for _ in 0..RUNS {
            for (best, read_as) in best.iter_mut().zip([SortAs::Text, SortAs::Auto]) {
                let (order, start) = (SortOrder::Ascending, Instant::now());
                let sort = Edit::Sort { column: 1, order, read_as, kept: Default::default() };
                table.apply(&sort, &Unwatched)?;
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
        let [text, auto] = best;
        println!("{script:9} text {text:5.2} s   auto {auto:5.2} s {:5.2} × text", auto / text);
    }
    Ok(())
}

/// Two words of three syllables in each row.
fn names(syllables: &[&str]) -> Result<Table> {
    let (mut text, mut state) = ("id,name\n".to_owned(), 1u64);
    let mut word = || {
        let mut syllable = || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            syllables[(state >> 33) as usize % syllables.len()]
        };
        syllable().to_uppercase() + syllable() + syllable()
    };
    for id in 0..ROWS {
        writeln!(text, "{id},{} {}", word(), word())?;
    }
    Ok(Table::from_bytes(text, &Overrides::default())?)
}
