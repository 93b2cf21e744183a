//! Checking the counts and offsets of a binary layer, which USD calls a crate.
//!
//! openusd allocates and recurses as far as they say, and a failure of either cannot be caught.

use crate::import::checked::Checked;
use crate::import::guard::guarded;
use crate::limits;
use openusd::usdc::CrateFile;
use std::io::Cursor;

/// The newest that openusd admits. Later ones only add kinds of values.
const NEWEST_MINOR_VERSION: u8 = 12;

/// Bits of a value's description, whose low 48 are the value itself or where it lies.
const IS_ARRAY: u64 = 1 << 63;
const IS_INLINED: u64 = 1 << 62;
const IS_COMPRESSED: u64 = 1 << 61;

/// What the format numbers the kinds of values whose size varies.
mod kind {
    pub const HALF: u8 = 7;
    pub const DOUBLE: u8 = 9;
    pub const STRING: u8 = 10;
    pub const ASSET: u8 = 12;
    pub const DICTIONARY: u8 = 31;
    pub const TOKEN_LIST_OP: u8 = 32;
    pub const REFERENCE_LIST_OP: u8 = 35;
    pub const INT64_LIST_OP: u8 = 37;
    pub const UINT64_LIST_OP: u8 = 39;
    pub const PATH_VECTOR: u8 = 40;
    pub const TOKEN_VECTOR: u8 = 41;
    pub const VARIANT_SELECTIONS: u8 = 45;
    pub const TIME_SAMPLES: u8 = 46;
    pub const DOUBLE_VECTOR: u8 = 48;
    pub const OFFSET_VECTOR: u8 = 49;
    pub const STRING_VECTOR: u8 = 50;
    pub const UNREGISTERED_LIST_OP: u8 = 54;
    pub const PAYLOAD_LIST_OP: u8 = 55;
    pub const TIME_CODE: u8 = 56;
    pub const RELOCATES: u8 = 58;

    /// The bytes of one element in an array, for kinds 0 to 30. Strings, tokens and assets are indices.
    pub const SIZES: [u64; 31] =
        [1, 1, 1, 4, 4, 8, 8, 2, 4, 8, 4, 4, 4, 32, 72, 128, 32, 16, 8, 16, 8, 4, 8, 24, 12, 6, 12, 32, 16, 8, 16];
}

struct Checker<'a> {
    bytes: &'a [u8],
    at: u64,
    minor_version: u8,
    /// How much more the tables, or one value, may unpack to.
    allowance: u64,
    /// How many more values may be looked at. Several may name the same one.
    steps: u64,
    token_lengths: Vec<u64>,
}

pub fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is cut short or damaged ({cause:#})")
}

pub fn checked(mut bytes: Vec<u8>) -> Checked<Vec<u8>> {
    let minor_version = bytes.get_mut(9).ok_or_else(|| damaged("no header"))?;
    if *minor_version < 4 {
        return Err("it is in USD's binary format of before 2018; save it again, as with `usdcat`".into());
    }
    *minor_version = NEWEST_MINOR_VERSION.min(*minor_version);
    let (minor_version, allowance) = (*minor_version, limits::unpacked(bytes.len()));
    let mut checker =
        Checker { bytes: &bytes, at: 16, minor_version, allowance, steps: allowance / 16, token_lengths: Vec::new() };
    checker.check_tables()?;
    let file = guarded(|| CrateFile::open(Cursor::new(&bytes)).map_err(damaged))?;
    for field in &file.fields {
        checker.allowance = allowance;
        checker.check_value(field.value_rep.0, 0)?;
    }
    Ok(bytes)
}

impl<'a> Checker<'a> {
    fn take(&mut self, count: u64) -> Checked<&'a [u8]> {
        let taken = self.bytes.get(self.at as usize..).and_then(|rest| rest.get(..count as usize));
        self.at = self.at.saturating_add(count);
        taken.ok_or_else(|| damaged("something lies past its end"))
    }

    fn number<const BYTES: usize>(&mut self) -> Checked<u64> {
        Ok(self.take(BYTES as u64)?.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
    }

    fn spend(&mut self, count: u64, size: u64) -> Checked<()> {
        let limit = limits::unpacked(self.bytes.len());
        let left = self.allowance.checked_sub(count.saturating_mul(size));
        self.allowance =
            left.ok_or_else(|| format!("it is damaged, or unpacks past the limit of {limit} bytes for its size"))?;
        Ok(())
    }

    /// Passes over a count, and so many elements.
    fn list(&mut self, size: u64) -> Checked<&'a [u8]> {
        let count = self.number::<8>()?;
        self.spend(count, size)?;
        self.take(count * size)
    }

    fn pass_blocks(&mut self, count: usize) -> Checked<()> {
        (0..count).try_for_each(|_| self.list(1).map(drop))
    }

    /// One LZ4 block, after its length and a count of chunks.
    fn unpack(&mut self, most_bytes: u64) -> Checked<Vec<u8>> {
        self.spend(most_bytes, 1)?;
        let (block, mut bytes) = (self.list(1)?, vec![0; most_bytes as usize]);
        let length = lz4_flex::decompress_into(block.get(1..).unwrap_or_default(), &mut bytes).map_err(damaged)?;
        bytes.truncate(length);
        Ok(bytes)
    }

    /// The commonest step, then two bits for each number to say how wide its step is, then the other steps.
    fn integers(&mut self, count: u64) -> Checked<Vec<i32>> {
        self.spend(count, 16)?;
        let bytes = self.unpack(if count == 0 { 0 } else { 4 + count.div_ceil(4) + 4 * count })?;
        let decode = || {
            let (common, rest) = bytes.split_first_chunk()?;
            let ((codes, mut steps), mut value) = (rest.split_at_checked(count.div_ceil(4) as usize)?, 0i32);
            let next = |index: usize| {
                let width = [0, 1, 2, 4][usize::from(codes[index / 4] >> (2 * (index % 4)) & 3)];
                value = value.wrapping_add(match *steps.split_off(..width)? {
                    [a] => i32::from(a as i8),
                    [a, b] => i32::from(i16::from_le_bytes([a, b])),
                    [a, b, c, d] => i32::from_le_bytes([a, b, c, d]),
                    _ => i32::from_le_bytes(*common),
                });
                Some(value)
            };
            (0..count as usize).map(next).collect::<Option<Vec<_>>>()
        };
        if count == 0 { Ok(Vec::new()) } else { decode().ok_or_else(|| damaged("a table is too short")) }
    }

    fn check_tables(&mut self) -> Checked<()> {
        self.at = self.number::<8>()?;
        let sections = self.list(32)?.as_chunks::<32>().0;
        for name in ["TOKENS", "STRINGS", "FIELDS", "FIELDSETS", "PATHS", "SPECS"] {
            let section = sections.iter().find(|it| it[..16].split(|&byte| byte == 0).next() == Some(name.as_bytes()));
            self.at = bytemuck::pod_read_unaligned(
                &section.ok_or_else(|| damaged(format_args!("it has no {name}")))?[16..24],
            );
            let count = self.number::<8>()?;
            self.spend(count, 64)?;
            match name {
                "TOKENS" => {
                    let length = self.number::<8>()?;
                    self.token_lengths =
                        self.unpack(length)?.split(|&byte| byte == 0).map(|it| it.len() as u64).collect();
                }
                "PATHS" => self.check_paths()?,
                "STRINGS" => {}
                "FIELDSETS" => self.pass_blocks(1)?,
                "FIELDS" => self.pass_blocks(2)?,
                _ => self.pass_blocks(3)?,
            }
        }
        Ok(())
    }

    /// They are a tree in which each entry says where its child and its sibling are. None may be reached twice.
    fn check_paths(&mut self) -> Checked<()> {
        let count = self.number::<8>()?;
        let (_, names, jumps) = (self.integers(count)?, self.integers(count)?, self.integers(count)?);
        let (mut is_reached, mut pending) = (vec![false; jumps.len()], Vec::from_iter((count > 0).then_some((0, 0))));
        while let Some((entry, parent_length)) = pending.pop() {
            if is_reached.get(entry) != Some(&false) {
                return Err(damaged("its paths are no tree"));
            }
            is_reached[entry] = true;
            let length = parent_length + 1 + self.token_lengths.get(names[entry].unsigned_abs() as usize).unwrap_or(&0);
            self.spend(length, 1)?;
            match jumps[entry] {
                -1 => pending.push((entry + 1, length)),
                0 => pending.push((entry + 1, parent_length)),
                jump @ 1.. => pending.extend([(entry + jump as usize, parent_length), (entry + 1, length)]),
                _ => {}
            }
        }
        Ok(())
    }

    fn check_value(&mut self, description: u64, depth: usize) -> Checked<()> {
        const DEEPEST: usize = 64;
        self.steps = self
            .steps
            .checked_sub(1)
            .filter(|_| depth < DEEPEST)
            .ok_or_else(|| damaged("its values hold themselves"))?;
        let kind = (description >> 48) as u8;
        self.at = description & ((1 << 48) - 1);
        let is_inlined = description & IS_INLINED != 0;
        match kind {
            _ if description & IS_ARRAY != 0 && !(kind::DICTIONARY..kind::TIME_CODE).contains(&kind) => {
                self.check_array(kind, description & IS_COMPRESSED != 0)
            }
            kind::DOUBLE_VECTOR => self.check_array(kind::DOUBLE, description & IS_COMPRESSED != 0),
            kind::DICTIONARY if !is_inlined => self.check_dictionary(depth),
            kind::TOKEN_LIST_OP..=kind::UINT64_LIST_OP | kind::UNREGISTERED_LIST_OP | kind::PAYLOAD_LIST_OP => {
                // One bit says that it is explicit, and each of the next six that a list follows.
                let lists = (self.number::<1>()? & 0x7e).count_ones();
                (0..lists).try_for_each(|_| self.check_edits(kind, depth))
            }
            kind::PATH_VECTOR | kind::TOKEN_VECTOR | kind::VARIANT_SELECTIONS | kind::RELOCATES => {
                self.list(4).map(drop)
            }
            kind::OFFSET_VECTOR | kind::STRING_VECTOR => self.list(4).map(drop),
            kind::TIME_SAMPLES => {
                self.check_pointed_value(depth)?;
                self.follow_offset()?;
                let samples = self.list(8)?.as_chunks().0;
                samples.iter().try_for_each(|&sample| self.check_value(u64::from_le_bytes(sample), depth + 1))
            }
            _ => Ok(()),
        }
    }

    fn check_array(&mut self, kind: u8, is_compressed: bool) -> Checked<()> {
        if self.at == 0 {
            return Ok(());
        }
        let size = kind::SIZES.get(usize::from(kind)).copied().unwrap_or(4);
        // openusd reads arrays of strings and assets as the newest versions have them.
        let is_modern = matches!(kind, kind::STRING | kind::ASSET) || kind > kind::TIME_CODE;
        self.at += if self.minor_version < 5 && !is_modern { 4 } else { 0 };
        let count = if self.minor_version < 7 && !is_modern { self.number::<4>()? } else { self.number::<8>()? };
        self.spend(count, size)?;
        if !is_compressed || count < 4 {
            return self.take(count * size).map(drop);
        }
        // Floats are packed as integers, or as a table and indices into it.
        let is_float = (kind::HALF..=kind::DOUBLE).contains(&kind) || kind == kind::TIME_CODE;
        if is_float && self.number::<1>()? == u64::from(b't') {
            let entries = self.number::<4>()?;
            self.take(entries * if kind == kind::TIME_CODE { 8 } else { size })?;
        }
        self.list(1).map(drop)
    }

    fn check_edits(&mut self, kind: u8, depth: usize) -> Checked<()> {
        match kind {
            kind::REFERENCE_LIST_OP => {
                for _ in 0..self.number::<8>()? {
                    self.take(24)?;
                    self.check_dictionary(depth)?;
                }
                Ok(())
            }
            kind::PAYLOAD_LIST_OP => self.list(if self.minor_version < 8 { 8 } else { 24 }).map(drop),
            kind::INT64_LIST_OP | kind::UINT64_LIST_OP => self.list(8).map(drop),
            _ => self.list(4).map(drop),
        }
    }

    fn check_dictionary(&mut self, depth: usize) -> Checked<()> {
        for _ in 0..self.number::<8>()? {
            self.spend(1, 128)?;
            self.take(4)?;
            self.check_pointed_value(depth)?;
        }
        Ok(())
    }

    /// It counts from its own place.
    fn follow_offset(&mut self) -> Checked<()> {
        self.at = self.at.wrapping_add(self.number::<8>()?);
        Ok(())
    }

    /// An offset leads to a description, after which the reading goes on.
    fn check_pointed_value(&mut self, depth: usize) -> Checked<()> {
        self.follow_offset()?;
        let (description, after) = (self.number::<8>()?, self.at);
        self.check_value(description, depth + 1)?;
        self.at = after;
        Ok(())
    }
}
