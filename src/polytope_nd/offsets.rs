//! The vertices as [`Normals`](crate::exact::Normals) takes them: in double-doubles, measured from vertex 0, and with
//! each axis scaled by a power of two to below ½.

use super::{PolytopeND, Source};
use crate::error::Result;
use crate::exact::{DoubleDouble, Dyadic, Scalar, grain_of};
use crate::progress::slow_step;
use crate::util::memory::{Grow, collect};
use crate::util::once::get_or_build;
use crate::util::vector::{exponent, max, scale, two_to};

pub(super) struct Offsets {
    pub points: Vec<DoubleDouble>,
    /// Each axis is divided by two to its power.
    powers: Vec<i32>,
    /// A normal's parts are multiplied by these to give its direction in space. The largest is 1.
    pub weights: Vec<f64>,
    /// The determinant of any points is a whole multiple of two to this, if they lie on a coarse grid.
    pub unit_power: Option<i32>,
}

impl Offsets {
    /// For a body with a vertex.
    fn of(body: &PolytopeND) -> Result<Self> {
        let columns = body.columns;
        let is_rounded = matches!(body.source, Source::Halfspaces(_));
        let origin = body.vertex(0);
        let power_of = |axis: usize| {
            let coordinates = body.vertices[axis..].iter().step_by(columns);
            // Halves cannot overflow. A rounded vertex may be a last place away from the true one.
            let reach = coordinates.map(|own| (0.5 * own - 0.5 * origin[axis]).abs()).fold(0.0, max);
            let doubt = if is_rounded { f64::EPSILON * origin[axis].abs() } else { 0.0 };
            // The least power keeps a constant coordinate from overflowing.
            (exponent(reach + doubt) + 3).max(exponent(origin[axis]) - 900)
        };
        let powers = collect((0..columns).map(power_of))?;
        let least = powers.iter().copied().fold(i32::MAX, i32::min);
        let weights = collect(powers.iter().map(|power| two_to(least - power)))?;

        let mut points = Vec::new();
        points.reserve_total(body.vertices.len())?;
        if is_rounded {
            let origin = body.exact_vertex(0)?;
            for vertex in 0..body.indices.len() {
                slow_step(vertex, body.indices.len())?;
                let own = body.exact_vertex(vertex as u32)?;
                let denominator = &own[columns] * &origin[columns];
                points.extend((0..columns).map(|axis| {
                    let offset: Dyadic = &own[axis] * &origin[columns] - &origin[axis] * &own[columns];
                    offset.fine_quotient(&denominator).times_two_to(-powers[axis]).to_double_double()
                }));
            }
        } else {
            let factors = collect(powers.iter().map(|&power| scale(1.0, -power)))?;
            let axes = origin.iter().zip(&factors).cycle();
            points.extend(
                body.vertices.iter().zip(axes).map(|(&own, (&from, &by))| DoubleDouble::difference(own, from, by)),
            );
        }
        let grain = |axis: usize| {
            body.vertices[axis..].iter().step_by(columns).map(|&own| grain_of(own)).fold(i32::MAX, i32::min)
        };
        let unit_power = Some((0..columns).map(|axis| grain(axis) - powers[axis]).sum());
        let unit_power = unit_power.filter(|power| !is_rounded && (-100..0).contains(power));
        Ok(Self { points, powers, weights, unit_power })
    }

    /// The powers of two that turn a scaled volume, and the weighted length of a scaled normal, into true ones.
    pub fn measure_powers(&self) -> [i32; 2] {
        let sum: i32 = self.powers.iter().sum();
        [sum, sum - self.powers.iter().copied().fold(i32::MAX, i32::min)]
    }
}

impl PolytopeND {
    pub(super) fn offsets(&self) -> Result<&Offsets> {
        get_or_build(&self.tables.offsets, || Offsets::of(self))
    }
}
