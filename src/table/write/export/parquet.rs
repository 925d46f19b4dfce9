//! Rows as a Parquet file, one row group at a time.

use std::io::{self, Write};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::column::writer::ColumnWriter;
use parquet::data_type::ByteArray;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use super::Excerpt;
use super::json::distinct_names;
use super::typing::{DECIMAL_DIGITS, Stored, Value};
use crate::table::support::{Error, Result, Watch};

/// The memory that the cells of a row group may take.
const GROUP_BYTES: usize = 48 << 20;
/// What a cell takes besides its text.
const CELL_BYTES: usize = 10;

/// The cells of one column in a row group.
#[derive(Default)]
struct Cells {
    text: Vec<u8>,
    /// Where each text ends, or else each value that is no float.
    wholes: Vec<i64>,
    reals: Vec<f64>,
    /// 1 for a value and 0 for a null.
    levels: Vec<i16>,
}

pub(super) fn write(
    excerpt: &Excerpt<'_>,
    types: &[Stored],
    out: &mut dyn Write,
    watch: &dyn Watch,
) -> Result<()> {
    if types.is_empty() {
        return Err(Error::Refused("A Parquet file needs at least one column".into()));
    }
    let names: Vec<_> = excerpt.names().map(String::from).collect();
    // The writer wants a stream of its own, which is emptied into `out` after each group.
    let mut file = begin(&distinct_names(&names, excerpt.columns), types).map_err(failed)?;
    let mut group: Vec<Cells> = types.iter().map(|_| Cells::default()).collect();
    let mut bytes = 0;
    excerpt.scan(watch, |_, row| {
        for ((cells, stored), cell) in group.iter_mut().zip(types).zip(row) {
            let value = stored.parse(&cell);
            cells.levels.push((value.is_some() || *stored == Stored::Text).into());
            bytes += CELL_BYTES + cell.len();
            match value {
                Some(Value::Whole(value)) => cells.wholes.push(value),
                Some(Value::Real(value)) => cells.reals.push(value),
                None if *stored == Stored::Text => {
                    cells.text.extend_from_slice(cell.as_bytes());
                    cells.wholes.push(cells.text.len() as i64);
                }
                None => {}
            }
        }
        if bytes > GROUP_BYTES {
            write_group(&mut file, &mut group).map_err(failed)?;
            out.write_all(&std::mem::take(file.inner_mut()))?;
            bytes = 0;
        }
        Ok(())
    })?;
    if bytes > 0 {
        write_group(&mut file, &mut group).map_err(failed)?;
    }
    Ok(out.write_all(&file.into_inner().map_err(failed)?)?)
}

fn failed(error: ParquetError) -> Error {
    Error::Write(io::Error::other(error))
}

fn begin(
    names: &[String],
    types: &[Stored],
) -> Result<SerializedFileWriter<Vec<u8>>, ParquetError> {
    let field = |(name, stored): (&String, &Stored)| {
        let column = |physical, logical| {
            Type::primitive_type_builder(name, physical)
                .with_repetition(Repetition::OPTIONAL)
                .with_logical_type(logical)
        };
        let built = match *stored {
            Stored::Text => column(Physical::BYTE_ARRAY, Some(LogicalType::String)),
            Stored::Integer => column(Physical::INT64, None),
            Stored::Float => column(Physical::DOUBLE, None),
            Stored::Truth => column(Physical::BOOLEAN, None),
            Stored::Date => column(Physical::INT32, Some(LogicalType::Date)),
            Stored::Moment | Stored::UtcMoment => {
                let is_utc = *stored == Stored::UtcMoment;
                column(Physical::INT64, Some(LogicalType::timestamp(is_utc, TimeUnit::MICROS)))
            }
            Stored::Decimal(scale) => {
                let (scale, precision) = (scale as i32, DECIMAL_DIGITS as i32);
                column(Physical::INT64, Some(LogicalType::decimal(scale, precision)))
                    .with_scale(scale)
                    .with_precision(precision)
            }
        };
        built.build().map(Arc::new)
    };
    let fields = names.iter().zip(types).map(field).collect::<Result<_, _>>()?;
    let schema = Type::group_type_builder("table").with_fields(fields).build()?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    SerializedFileWriter::new(Vec::new(), schema.into(), properties.into())
}

fn write_group(
    file: &mut SerializedFileWriter<Vec<u8>>,
    group: &mut [Cells],
) -> Result<(), ParquetError> {
    let mut writer = file.next_row_group()?;
    for Cells { text, wholes, reals, levels } in group.iter_mut().map(std::mem::take) {
        let Some(mut column) = writer.next_column()? else { break };
        let (levels, each) = (Some(&levels[..]), wholes.iter().copied());
        match column.untyped() {
            ColumnWriter::Int64ColumnWriter(it) => it.write_batch(&wholes, levels, None),
            ColumnWriter::DoubleColumnWriter(it) => it.write_batch(&reals, levels, None),
            ColumnWriter::Int32ColumnWriter(it) => {
                it.write_batch(&Vec::from_iter(each.map(|days| days as i32)), levels, None)
            }
            ColumnWriter::BoolColumnWriter(it) => {
                it.write_batch(&Vec::from_iter(each.map(|truth| truth == 1)), levels, None)
            }
            ColumnWriter::ByteArrayColumnWriter(it) => {
                let (text, mut start) = (Bytes::from(text), 0);
                let span = |end| std::mem::replace(&mut start, end as usize)..end as usize;
                let texts = each.map(span).map(|span| ByteArray::from(text.slice(span)));
                it.write_batch(&Vec::from_iter(texts), levels, None)
            }
            _ => Err(ParquetError::General("a column has a type that is never chosen".into())),
        }?;
        column.close()?;
    }
    writer.close().map(drop)
}
