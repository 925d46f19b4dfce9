//! One total of one group at a time, put together from the bytes of each share's part in it.
//!
//! The values that a large group keeps are set aside in temporary files.

use super::numbers::{FiledNumbers, Numbers};
use super::values::{decode, encode};
use super::{Pick, Seen, State, Tally, add_up, offer, rough};
use crate::table::query::expression::{Aggregate, Fault, Total, Value};
use crate::table::support::{
    Budget, Parts, Quiet, Result, SortedRecords, Watch, put_key, put_number, put_part,
};

/// Spells one share's tally, a group at a time and in order.
pub struct Speller<'a> {
    tally: &'a Tally,
    /// The distinct values that are left, the next of them last.
    seen: Vec<(usize, u32, &'a [u8])>,
    value: Vec<u8>,
}

impl<'a> Speller<'a> {
    pub fn new(tally: &'a Tally) -> Self {
        let mut seen: Vec<_> = tally.seen.iter().flat_map(|seen| seen.iter()).collect();
        seen.sort_by_key(|(group, ..)| *group);
        seen.reverse();
        Self { tally, seen, value: Vec::new() }
    }

    /// Appends what [`LoneTally::merge`] reads.
    pub fn spell(&mut self, group: usize, out: &mut Vec<u8>) {
        if self.tally.seen.is_some() {
            let count = self.seen.iter().rev().take_while(|it| it.0 == group).count();
            put_number(count as u32, out);
            for (_, first, value) in self.seen.drain(self.seen.len() - count..).rev() {
                put_number(first, out);
                put_part(value, out);
            }
            return;
        }
        let mut put_value = |value: Value<&str>, out: &mut Vec<u8>| {
            self.value.clear();
            encode(value, &mut self.value);
            put_part(&self.value, out);
        };
        match &self.tally.state {
            State::Counts(counts) => put_number(counts[group], out),
            State::Sums(sums) => {
                put_number(sums[group].1, out);
                put_value(Value::Number(sums[group].0), out);
            }
            State::Picks(picks) => {
                put_number(picks[group].is_some().into(), out);
                if let Some(Pick { value, key, position }) = &picks[group] {
                    put_number(*position, out);
                    [value, key].into_iter().for_each(|it| put_value(it.map(String::as_str), out));
                }
            }
            State::Numbers(numbers) => {
                put_number(numbers[group].len() as u32, out);
                out.extend(numbers[group].iter().flat_map(|number| number.to_le_bytes()));
            }
            State::Texts(texts) => {
                put_number(texts[group].parts.len() as u32, out);
                texts[group]
                    .parts
                    .iter()
                    .flat_map(|it| [it.0, it.1])
                    .for_each(|it| put_number(it, out));
                put_part(texts[group].text.as_bytes(), out);
            }
        }
    }
}

pub struct LoneTally<'a> {
    total: &'a Total,
    tally: Tally,
    /// What `tally` may take before its values are set aside.
    memory: usize,
    budget: &'a Budget,
    numbers: Option<FiledNumbers<'a>>,
    /// Distinct values, each with how many were set aside before it and its first position.
    seen: Option<SortedRecords>,
    seen_count: u32,
    watch: &'a dyn Watch,
}

impl<'a> LoneTally<'a> {
    pub fn new(
        total: &'a Total,
        (memory, budget): (usize, &'a Budget),
        watch: &'a dyn Watch,
    ) -> Self {
        let mut tally = Tally::new(total);
        tally.add_group();
        Self { total, tally, memory, budget, numbers: None, seen: None, seen_count: 0, watch }
    }

    /// Adds the next share's part of the group.
    pub fn merge(&mut self, from: &mut Parts<'_>) -> Result<Result<(), Fault>> {
        let merged = self.merge_in_memory(from);
        if self.tally.bytes() > self.memory {
            self.set_aside()?;
        }
        Ok(merged)
    }

    fn merge_in_memory(&mut self, from: &mut Parts<'_>) -> Result<(), Fault> {
        let (Tally { state, seen, kept }, count) = (&mut self.tally, from.number());
        match (seen, state) {
            (Some(seen), _) => (0..count).for_each(|_| {
                let (first, value) = (from.number(), from.part());
                seen.add(0, first, |out| out.extend_from_slice(value));
            }),
            (_, State::Counts(counts)) => counts[0] += count,
            (_, State::Sums(sums)) => {
                if let Value::Number(sum) = decode(from.part()) {
                    add_up(&mut sums[0], (sum, count), self.total)?;
                }
            }
            (_, State::Picks(_)) if count == 0 => {}
            (_, State::Picks(picks)) => {
                let (position, value, key) = (from.number(), from.part(), from.part());
                offer(&mut picks[0], position, (decode(value), decode(key)), self.total);
            }
            (_, State::Numbers(numbers)) => {
                let bytes = from.bytes(count as usize * size_of::<f64>());
                numbers[0].extend(bytes.as_chunks().0.iter().map(|it| f64::from_le_bytes(*it)));
                *kept += bytes.len();
            }
            (_, State::Texts(texts)) => {
                let parts: Vec<_> = (0..count).map(|_| (from.number(), from.number())).collect();
                texts[0].append(&String::from_utf8_lossy(from.part()), &parts, self.total)?;
            }
        }
        Ok(())
    }

    fn set_aside(&mut self) -> Result<()> {
        if let Some(seen) = &mut self.tally.seen {
            let records = self
                .seen
                .get_or_insert_with(|| SortedRecords::new(self.memory, self.budget.scratch()));
            for (_, first, value) in std::mem::take::<Seen>(seen).iter() {
                records.push(|out| {
                    put_key(value, out);
                    [self.seen_count, first].into_iter().for_each(|it| put_number(it, out));
                })?;
                self.seen_count += 1;
            }
        } else if let State::Numbers(numbers) = &mut self.tally.state {
            let new = || FiledNumbers::new(self.budget.scratch(), self.watch);
            self.numbers.get_or_insert_with(new).extend(&numbers[0])?;
            numbers[0].clear();
        }
        self.tally.kept = 0;
        Ok(())
    }

    /// Adds each value that was set aside once, in the order that they were met.
    fn add_distinct(&mut self, seen: SortedRecords) -> Result<Result<(), Fault>> {
        let (mut met, quiet) =
            (SortedRecords::new(self.memory, self.budget.scratch()), Quiet(self.watch));
        let (mut held, mut count) = (None::<(u32, u32, Vec<u8>)>, 0);
        let is_counted = self.total.aggregate == Aggregate::Count;
        let mut keep = |held: Option<(u32, u32, Vec<u8>)>| match held {
            Some((number, first, value)) if !is_counted => met.push(|out| {
                [number, first].into_iter().for_each(|it| put_number(it, out));
                out.extend(value);
            }),
            _ => Ok(()),
        };
        seen.drain(&quiet, |mut record| {
            let (value, number, first) = (record.key(), record.number(), record.number());
            match &mut held {
                Some(held) if held.2 == value => held.1 = first.min(held.1),
                _ => {
                    count += 1;
                    keep(held.replace((number, first, value.to_vec())))?;
                }
            }
            Ok(())
        })?;
        keep(held)?;
        if let State::Counts(counts) = &mut self.tally.state {
            counts[0] = count;
        }
        let mut added = Ok(());
        met.drain(&quiet, |mut record| {
            let (_, first, value) = (record.number(), record.number(), decode(record.0));
            if added.is_ok() {
                added = self.tally.add(0, first, (value, value), self.total);
            }
            if self.tally.bytes() > self.memory { self.set_aside() } else { Ok(()) }
        })?;
        Ok(added)
    }

    /// The group's total. It is ready for the next group then.
    pub fn finish(&mut self) -> Result<Result<Value<String>, Fault>> {
        let result = self.result();
        *self = Self::new(self.total, (self.memory, self.budget), self.watch);
        result
    }

    fn result(&mut self) -> Result<Result<Value<String>, Fault>> {
        if self.seen.is_some() {
            self.set_aside()?;
            self.tally.seen = None;
        }
        if let Some(seen) = self.seen.take()
            && let Err(fault) = self.add_distinct(seen)?
        {
            return Ok(Err(fault));
        }
        if let (Some(filed), State::Numbers(numbers)) = (&mut self.numbers, &self.tally.state) {
            filed.extend(&numbers[0])?;
            return filed.result(self.total).map(rough);
        }
        let finished = self.tally.finish(self.total, self.watch)?;
        Ok(finished.map(|()| self.tally.result(0, self.total)).map_err(|(_, fault)| fault))
    }
}
