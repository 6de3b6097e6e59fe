//! The intersection of halfspaces, or of two polytopes.

use super::dual::Dual;
use super::ids::{Corners, NO_ID};
use super::plane::Plane;
use crate::error::{Result, ensure};
use crate::exact::orient2;
use crate::options::Options;
use crate::points::{check_direction, within_limit};
use crate::polytope::Polytope;
use crate::surface::projection;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, collect};

impl Polytope {
    /// The polytope where every `a*x + b*y + c*z + d <= 0`, in O(n log n) expected time, with corners
    /// rounded as by [`cut`](Self::cut). It needs no interior point, and may be flat or empty.
    ///
    /// `is_used` is told for each plane whether it carries a face of the true intersection. Of equal planes, the
    /// first does. An unbounded intersection is [`Unbounded`](crate::ErrorKind::Unbounded), and a corner beyond
    /// the range of doubles is [`Limit`](crate::ErrorKind::Limit).
    ///
    /// ```
    /// use hullwright::{Options, Polytope};
    ///
    /// let planes = [[-1., 0., 0., 0.], [0., -1., 0., 0.], [0., 0., -1., 0.], [1., 1., 1., -3.], [1., 0., 0., -3.]];
    /// let mut is_used = [false; 5];
    /// let corner = Polytope::from_halfspaces(&planes, &Options::new(), Some(&mut is_used))?;
    /// assert_eq!((corner.volume(), is_used), (4.5, [true, true, true, true, false]));
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn from_halfspaces(planes: &[[f64; 4]], options: &Options, is_used: Option<&mut [bool]>) -> Result<Self> {
        let mut polytope = Self::default();
        let used = polytope.become_halfspaces(planes, options, is_used.as_ref().map(|flags| flags.len()))?;
        is_used.into_iter().for_each(|flags| flags.copy_from_slice(&used));
        Ok(polytope)
    }

    /// Returns which planes are used, if there is room for that.
    pub(crate) fn become_halfspaces(
        &mut self,
        planes: &[[f64; 4]],
        options: &Options,
        room: Option<usize>,
    ) -> Result<Vec<bool>> {
        in_standard_mode(|| {
            options.method.require_auto("an intersection")?;
            let (count, flags) = (planes.len(), room.unwrap_or(planes.len()));
            within_limit(count, "planes")?;
            ensure!(flags == count, Argument, "{count} planes need as many flags, not {flags}");
            for (at, plane) in planes.iter().enumerate() {
                check_direction(plane, 3, format_args!("planes[{at}]"))?;
            }
            let planes = collect(planes.iter().map(Plane::Given))?;
            let dual = Dual::new(&planes, options)?;
            let corners = dual.corners(options)?;
            let is_used = if room.is_some() { dual.carries_a_face(&corners, options)? } else { Vec::new() };
            let tests = dual.tests;
            drop(dual);
            self.rebuild((&corners).into(), options, |solid| {
                solid.surface.ids.fill(NO_ID);
                solid.tests += tests;
                Ok(())
            })?;
            Ok(is_used)
        })
    }

    /// What two polytopes have in common, in O(n log n) expected time, with corners rounded as by
    /// [`cut`](Self::cut). It goes by their true faces, not by rounded planes. Bodies that touch give a point, a
    /// segment or a polygon. Corners of `self` keep their ids.
    pub fn intersect(&self, other: &Self, options: &Options) -> Result<Self> {
        let mut common = Self::default();
        common.become_intersection(self, other, options).map(|()| common)
    }

    pub(crate) fn become_intersection(&mut self, first: &Self, second: &Self, options: &Options) -> Result<()> {
        in_standard_mode(|| {
            options.method.require_auto("an intersection")?;
            let (mut corners, mut tests) = (Vec::new(), 0);
            if first.dimension() >= 0 && second.dimension() >= 0 {
                let mut planes = Vec::new();
                first.list_planes(&mut planes)?;
                second.list_planes(&mut planes)?;
                let dual = Dual::new(&planes, options)?;
                (corners, tests) = (dual.corners(options)?, dual.tests);
            }
            self.rebuild((&corners).into(), options, |solid| {
                let known = Corners::of(first.surface(), first.surface().vertices())?;
                for (id, point) in solid.surface.ids.iter_mut().zip(&solid.surface.points) {
                    *id = known.vertex_at(point).map_or(NO_ID, |vertex| first.ids()[vertex as usize]);
                }
                solid.tests += tests;
                Ok(())
            })
        })
    }

    /// Appends halfspaces whose intersection is exactly this polytope, which is not empty.
    fn list_planes<'a>(&'a self, planes: &mut Vec<Plane<'a>>) -> Result<()> {
        let points = self.vertices();
        if self.dimension() == 3 {
            let (vertices, starts) = self.face_loops()?;
            let corner = |at: u32| &points[vertices[at as usize] as usize];
            let firsts = starts[..starts.len() - 1].iter();
            return planes.try_extend(firsts.map(|&at| Plane::Through([corner(at), corner(at + 1), corner(at + 2)])));
        }
        if let [a, b, c, ..] = points {
            let axes = projection([a, b, c]).expect("a polygon has an area");
            let axis = 3 - axes[0] - axes[1];
            let flat = |point: &[f64; 3]| [point[(axis + 1) % 3], point[(axis + 2) % 3]];
            let faces_axis = orient2(flat(a), flat(b), flat(c)).is_gt();
            planes.try_extend([Plane::Through([a, b, c]), Plane::Through([a, c, b])])?;
            let edges = (0..points.len()).map(|at| [&points[at], &points[(at + 1) % points.len()]]);
            return planes
                .try_extend(edges.map(|[p, q]| Plane::Along(if faces_axis { [p, q] } else { [q, p] }, axis as u8)));
        }
        let (a, b) = (&points[0], &points[points.len() - 1]);
        for axis in 0..3 {
            let (low, high) = if a[axis] <= b[axis] { (a, b) } else { (b, a) };
            planes.try_extend([Plane::Across(low, axis as u8, -1), Plane::Across(high, axis as u8, 1)])?;
            if (0..3).any(|other| other != axis && a[other] != b[other]) {
                planes.try_extend([Plane::Along([a, b], axis as u8), Plane::Along([b, a], axis as u8)])?;
            }
        }
        Ok(())
    }
}
