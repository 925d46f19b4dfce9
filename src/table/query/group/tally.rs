//! One total, for every group: adding a row to it, merging two, and its result.

mod lone;
mod numbers;
mod values;

use std::cmp::Ordering;

use super::Keys;
use crate::table::query::expression::{Aggregate, Fault, Numeric, Short, Total, Value, too_long};
use crate::table::support::{self, MAX_CELL_BYTES, Watch};
pub use lone::{LoneTally, Speller};
use numbers::Numbers;
use values::{decode, encode_plainly};

/// About what the smallest allocation takes.
const ALLOCATION: usize = 32;

/// A fault, after the number of its group.
type InGroup = Result<(), (usize, Fault)>;

pub struct Tally {
    state: State,
    /// With `distinct`, what has been met. It is added to the state at the end.
    seen: Option<Box<Seen>>,
    /// The bytes of the texts and numbers that the state keeps.
    kept: usize,
}

/// An item for each group.
enum State {
    Counts(Vec<u32>),
    Sums(Vec<(Numeric, u32)>),
    Picks(Vec<Option<Pick>>),
    /// All the numbers, and at the end only the result.
    Numbers(Vec<Vec<f64>>),
    Texts(Vec<Joined>),
}

struct Pick {
    value: Value<String>,
    key: Value<String>,
    position: u32,
}

#[derive(Default)]
struct Joined {
    text: String,
    /// The position of each part's row, and its length.
    parts: Vec<(u32, u32)>,
}

/// Each group's distinct values, and the position of the first row with each.
#[derive(Default)]
struct Seen {
    keys: Keys,
    firsts: Vec<u32>,
    key: Vec<u8>,
}

impl Seen {
    fn add(&mut self, group: usize, position: u32, spell: impl FnOnce(&mut Vec<u8>)) {
        self.key.clear();
        self.key.extend((group as u32).to_le_bytes());
        spell(&mut self.key);
        match self.firsts.get_mut(self.keys.number(&self.key)) {
            Some(first) => *first = position.min(*first),
            None => self.firsts.push(position),
        }
    }

    /// The group, the position and the value's bytes.
    fn iter(&self) -> impl Iterator<Item = (usize, u32, &[u8])> {
        self.firsts.iter().enumerate().filter_map(|(number, first)| {
            let (group, value) = self.keys.get(number).split_first_chunk()?;
            Some((u32::from_le_bytes(*group) as usize, *first, value))
        })
    }
}

/// Overwrites a value, in the memory that it has.
fn assign(held: &mut Value<String>, new: Value<&str>) {
    match (held, new) {
        (Value::Text(held), Value::Text(new)) => new.clone_into(held),
        (held, new) => *held = new.map(|text| (*text).to_owned()),
    }
}

impl Pick {
    fn bytes(&self) -> usize {
        let bytes = |it: &Value<String>| match it {
            Value::Text(text) => text.capacity().max(ALLOCATION),
            _ => 0,
        };
        bytes(&self.value) + bytes(&self.key)
    }
}

/// Returns how much more memory `best` takes afterwards.
fn offer(
    best: &mut Option<Pick>,
    position: u32,
    (value, key): (Value<&str>, Value<&str>),
    total: &Total,
) -> usize {
    let is_better = best.as_ref().is_none_or(|best| {
        let by_key = || key.compare(&best.key.map(String::as_str)).unwrap_or(Ordering::Equal);
        let by_position = position.cmp(&best.position);
        match total.aggregate {
            Aggregate::Lowest => by_key().then(by_position).is_lt(),
            Aggregate::Highest => by_key().reverse().then(by_position).is_lt(),
            Aggregate::Last => by_position.is_gt(),
            _ => by_position.is_lt(),
        }
    });
    if !is_better {
        return 0;
    }
    let best = best.get_or_insert(Pick { value: Value::Null, key: Value::Null, position });
    let before = best.bytes();
    assign(&mut best.value, value);
    assign(&mut best.key, key);
    best.position = position;
    best.bytes().saturating_sub(before)
}

#[inline]
fn add_up(
    sum: &mut (Numeric, u32),
    (number, count): (Numeric, u32),
    total: &Total,
) -> Result<(), Fault> {
    let added = sum.0.plus(number).or_else(|fault| match total.aggregate {
        Aggregate::Mean => Numeric::rough(sum.0.to_f64() + number.to_f64()),
        _ => Err(fault),
    });
    *sum = (added?, sum.1 + count);
    Ok(())
}

fn separator(total: &Total) -> &str {
    if let Value::Text(separator) = &total.setting { separator } else { "," }
}

impl Joined {
    fn append(&mut self, text: &str, parts: &[(u32, u32)], total: &Total) -> Result<(), Fault> {
        let separators = (self.parts.len() + parts.len()) * separator(total).len();
        if self.text.len() + text.len() + separators > MAX_CELL_BYTES {
            return Err(too_long());
        }
        self.text.push_str(text);
        self.parts.extend_from_slice(parts);
        Ok(())
    }

    fn in_order(&self, separator: &str) -> String {
        let mut end = 0;
        let part = |&(position, length): &(u32, u32)| {
            end += length as usize;
            (position, &self.text[end - length as usize..end])
        };
        let mut parts: Vec<_> = self.parts.iter().map(part).collect();
        parts.sort_unstable_by_key(|(position, _)| *position);
        parts.iter().flat_map(|(_, part)| [separator, part]).skip(1).collect()
    }
}

/// A quantile or a deviation as a total.
fn rough(result: Option<f64>) -> Result<Value<String>, Fault> {
    result.map_or(Ok(Value::Null), |float| Numeric::rough(float).map(Value::Number))
}

impl Tally {
    pub fn new(total: &Total) -> Self {
        let state = match total.aggregate {
            Aggregate::Count => State::Counts(Vec::new()),
            Aggregate::Sum | Aggregate::Mean => State::Sums(Vec::new()),
            Aggregate::Quantile | Aggregate::Deviation => State::Numbers(Vec::new()),
            Aggregate::Joined => State::Texts(Vec::new()),
            _ => State::Picks(Vec::new()),
        };
        Self { state, seen: total.is_distinct.then(Box::default), kept: 0 }
    }

    pub fn add_group(&mut self) {
        match &mut self.state {
            State::Counts(counts) => counts.push(0),
            State::Sums(sums) => sums.push((0.into(), 0)),
            State::Picks(picks) => picks.push(None),
            State::Numbers(numbers) => numbers.push(Vec::new()),
            State::Texts(texts) => texts.push(Joined::default()),
        }
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        let state = match &self.state {
            State::Counts(counts) => size_of_val(&counts[..]),
            State::Sums(sums) => size_of_val(&sums[..]),
            State::Picks(picks) => size_of_val(&picks[..]),
            State::Numbers(numbers) => size_of_val(&numbers[..]) + numbers.len() * ALLOCATION,
            State::Texts(texts) => size_of_val(&texts[..]) + texts.len() * 2 * ALLOCATION,
        };
        let seen = self.seen.iter().map(|seen| seen.keys.bytes() + size_of_val(&seen.firsts[..]));
        // Lists that grow by doubling have spare room.
        state + seen.sum::<usize>() + self.kept + self.kept / 2
    }

    /// Adds a row to the count of each of `groups`.
    #[inline]
    pub fn count(&mut self, groups: &[usize]) {
        if let State::Counts(counts) = &mut self.state {
            groups.iter().for_each(|group| counts[*group] += 1);
        }
    }

    /// Adds a number to each of `groups`. `position` gives that of the row with each.
    #[inline(always)]
    pub fn add_numbers(
        &mut self,
        (groups, numbers): (&[usize], &[Short]),
        position: impl Fn(usize) -> u32,
        total: &Total,
    ) -> Result<(), (usize, Fault)> {
        for (index, (&group, short)) in groups.iter().zip(numbers).enumerate() {
            if let (State::Sums(sums), Some(number)) = (&mut self.state, short.number())
                && sums[group].0.add_alike(number)
            {
                sums[group].1 += 1;
                continue;
            }
            let added = self.add(group, position(index), (short.value(), short.value()), total);
            added.map_err(|fault| (index, fault))?;
        }
        Ok(())
    }

    /// Adds a row's value, and what that is chosen by.
    pub fn add(
        &mut self,
        group: usize,
        position: u32,
        (value, key): (Value<&str>, Value<&str>),
        total: &Total,
    ) -> Result<(), Fault> {
        let takes_null = matches!(total.aggregate, Aggregate::First | Aggregate::Last);
        match (&mut self.seen, &mut self.state, value) {
            _ if (value.is_null() || key.is_null()) && !takes_null => {}
            (Some(seen), ..) => seen.add(group, position, |out| encode_plainly(value, out)),
            (_, State::Counts(counts), _) => counts[group] += 1,
            (_, State::Sums(sums), Value::Number(it)) => add_up(&mut sums[group], (it, 1), total)?,
            (_, State::Picks(picks), _) => {
                self.kept += offer(&mut picks[group], position, (value, key), total);
            }
            (_, State::Numbers(numbers), Value::Number(it)) => {
                numbers[group].push(it.to_f64());
                self.kept += size_of::<f64>();
            }
            (_, State::Texts(texts), Value::Text(text)) => {
                texts[group].append(text, &[(position, text.len() as u32)], total)?;
                self.kept += text.len() + size_of::<(u32, u32)>();
            }
            _ => {}
        }
        Ok(())
    }

    /// Adds the tally of other rows. `numbers` has this one's number for each of its groups.
    pub fn merge(&mut self, other: Self, numbers: &[usize], total: &Total) -> InGroup {
        fn each<T>(
            (own, theirs): (&mut [T], Vec<T>),
            numbers: &[usize],
            merge: impl Fn(&mut T, T) -> Result<(), Fault>,
        ) -> InGroup {
            let mut pairs = numbers.iter().zip(theirs);
            pairs
                .try_for_each(|(&group, it)| merge(&mut own[group], it).map_err(|why| (group, why)))
        }
        if let (Some(seen), Some(theirs)) = (&mut self.seen, &other.seen) {
            for (group, first, value) in theirs.iter() {
                seen.add(numbers[group], first, |out| out.extend_from_slice(value));
            }
            return Ok(());
        }
        match (&mut self.state, other.state) {
            (State::Counts(own), State::Counts(theirs)) => {
                numbers.iter().zip(theirs).for_each(|(&group, count)| own[group] += count);
            }
            (State::Numbers(own), State::Numbers(theirs)) => {
                numbers.iter().zip(theirs).for_each(|(&group, more)| own[group].extend(more));
                self.kept += other.kept;
            }
            (State::Picks(own), State::Picks(theirs)) => {
                for (&group, pick) in numbers.iter().zip(&theirs) {
                    let Some(Pick { value, key, position }) = pick else { continue };
                    let offered = (value.map(String::as_str), key.map(String::as_str));
                    self.kept += offer(&mut own[group], *position, offered, total);
                }
            }
            (State::Sums(own), State::Sums(theirs)) => {
                each((own, theirs), numbers, |sum, more| add_up(sum, more, total))?;
            }
            (State::Texts(own), State::Texts(theirs)) => {
                self.kept += other.kept;
                each((own, theirs), numbers, |all, more| {
                    all.append(&more.text, &more.parts, total)
                })?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Does what had to wait for all the rows.
    pub fn finish(&mut self, total: &Total, watch: &dyn Watch) -> support::Result<InGroup> {
        for (group, position, bytes) in self.seen.take().iter().flat_map(|seen| seen.iter()) {
            watch.check()?;
            let value = decode(bytes);
            if let Err(fault) = self.add(group, position, (value, value), total) {
                return Ok(Err((group, fault)));
            }
        }
        let State::Numbers(groups) = &mut self.state else { return Ok(Ok(())) };
        for (group, numbers) in groups.iter_mut().enumerate() {
            watch.check()?;
            let result = numbers.result(total)?;
            if let Err(fault) = rough(result) {
                return Ok(Err((group, fault)));
            }
            *numbers = Vec::from_iter(result);
        }
        Ok(Ok(()))
    }

    pub fn result(&self, group: usize, total: &Total) -> Value<String> {
        let result = match &self.state {
            State::Counts(counts) => Some(Value::whole(counts[group])),
            State::Sums(sums) => match sums[group] {
                (_, 0) => None,
                (sum, _) if total.aggregate == Aggregate::Sum => Some(Value::Number(sum)),
                (sum, count) => sum.over(i64::from(count).into()).ok().map(Value::Number),
            },
            State::Picks(picks) => picks[group].as_ref().map(|pick| pick.value.clone()),
            State::Numbers(all) => all[group].first().map(|it| Value::Number(Numeric::Rough(*it))),
            State::Texts(texts) => Some(&texts[group])
                .filter(|joined| !joined.parts.is_empty())
                .map(|joined| Value::Text(joined.in_order(separator(total)))),
        };
        result.unwrap_or(Value::Null)
    }

    /// The result for no rows.
    pub fn of_nothing(total: &Total) -> Value<String> {
        if total.aggregate == Aggregate::Count { Value::whole(0) } else { Value::Null }
    }
}
