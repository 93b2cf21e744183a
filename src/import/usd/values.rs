//! USD's many types of value, as the few that we need.

use bytemuck::{Pod, cast_slice};
use glam::{DAffine3, DMat4, DQuat, DVec4};
use half::f16;
use openusd::sdf::Value;

/// Of a number, a vector, a matrix, a quaternion (with w first), or an array of those. Empty for anything else.
pub fn numbers(value: Value) -> Vec<f64> {
    fn flat<T: Pod, Number: Pod + Into<f64>>(values: &[T]) -> Vec<f64> {
        cast_slice::<T, Number>(values).iter().map(|&number| number.into()).collect()
    }
    macro_rules! by_type {
        ($($number:ty: $($one:ident $many:ident),*;)*) => {
            match value {
                $($(Value::$one(it) => flat::<_, $number>(&[it]), Value::$many(it) => flat::<_, $number>(&it),)*)*
                Value::Bool(it) => vec![it.into()],
                Value::Int64(it) => vec![it as f64],
                Value::Int64Vec(it) => it.into_iter().map(|it| it as f64).collect(),
                Value::Uint64Vec(it) => it.into_iter().map(|it| it as f64).collect(),
                _ => Vec::new(),
            }
        };
    }
    by_type! {
        i32: Int IntVec;
        u32: Uint UintVec;
        f16: Half HalfVec, Vec2h Vec2hVec, Vec3h Vec3hVec, Vec4h Vec4hVec, Quath QuathVec;
        f32: Float FloatVec, Vec2f Vec2fVec, Vec3f Vec3fVec, Vec4f Vec4fVec, Quatf QuatfVec;
        f64: Double DoubleVec, Vec2d Vec2dVec, Vec3d Vec3dVec, Vec4d Vec4dVec, Quatd QuatdVec, Matrix4d Matrix4dVec;
    }
}

/// An array of vectors. The largest are of 32-bit floats, and are not widened all at once.
pub fn vectors<const N: usize, T>(value: Value, convert: impl Fn([f64; N]) -> T) -> Vec<T> {
    let narrow: &[f32] = match &value {
        Value::Vec2fVec(all) => cast_slice(all),
        Value::Vec3fVec(all) => cast_slice(all),
        _ => return numbers(value).as_chunks().0.iter().map(|&it| convert(it)).collect(),
    };
    narrow.as_chunks::<N>().0.iter().map(|it| convert(it.map(f64::from))).collect()
}

/// A negative one is out of every range.
pub fn indices(value: Value) -> Vec<u32> {
    match value {
        Value::IntVec(values) => bytemuck::cast_vec(values),
        other => numbers(other).into_iter().map(|it| it as i32 as u32).collect(),
    }
}

pub fn texts(value: Value) -> Vec<String> {
    match value {
        Value::String(it) => vec![it],
        Value::Token(it) => vec![it.into()],
        Value::AssetPath(it) => vec![it.into_string()],
        Value::StringVec(all) => all,
        Value::TokenVec(all) => all.into_iter().map(Into::into).collect(),
        Value::AssetPathVec(all) => all.into_iter().map(|it| it.into_string()).collect(),
        _ => Vec::new(),
    }
}

pub fn text(value: Value) -> Option<String> {
    texts(value).into_iter().next()
}

/// Points are rows there, so its rows are our columns.
pub fn matrix(numbers: &[f64; 16]) -> DAffine3 {
    DAffine3::from_mat4(DMat4::from_cols_array(numbers))
}

pub fn rotation(&[w, x, y, z]: &[f64; 4]) -> DQuat {
    DQuat::from_vec4(DVec4::new(x, y, z, w).normalize_or(DVec4::W))
}

/// An attribute's numbers over time, in order. One that does not change has one sample.
#[derive(Default)]
pub struct Samples {
    pub all: Vec<(f64, Vec<f64>)>,
    /// In seconds, as the others are.
    pub start: f64,
}

impl Samples {
    pub fn varies(&self) -> bool {
        self.all.windows(2).any(|pair| pair[0].1 != pair[1].1)
    }

    /// The samples before and after a moment, and how far it is from the one to the other.
    pub fn around(&self, seconds: f64) -> Option<(&[f64], &[f64], f64)> {
        let passed = self.all.partition_point(|(time, _)| *time <= seconds);
        let ((start, from), (end, to)) =
            (self.all.get(passed.saturating_sub(1))?, self.all.get(passed).or(self.all.last())?);
        Some((from, to, if end > start { (seconds - start) / (end - start) } else { 0.0 }))
    }

    /// One element of an array, as `around` gives it at the stage's start.
    pub fn at_start<const N: usize>(&self, element: usize) -> Option<([f64; N], [f64; N], f64)> {
        let (from, to, share) = self.around(self.start)?;
        let from = *from.as_chunks().0.get(element)?;
        Some((from, to.as_chunks().0.get(element).copied().unwrap_or(from), share))
    }

    /// The keys of one element of an array.
    pub fn keys<const N: usize>(&self, element: usize) -> impl Iterator<Item = (f64, [f64; N])> {
        self.all.iter().filter_map(move |(time, numbers)| Some((*time, *numbers.as_chunks().0.get(element)?)))
    }
}
