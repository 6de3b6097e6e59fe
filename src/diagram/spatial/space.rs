//! The vertices of a 3D mesh, and their exact predicates.
//!
//! The vertices are the sites, or a few images of them that are triangulated apart. Vertex 0 is the infinite one. Each
//! predicate first tries the [filter](crate::exact::insphere) on the positions. In doubt it goes back to the frame's
//! own numbers and the whole-number shifts.
//!
//! Ties are broken by lowering each lifted point by an infinitesimal, and lexicographically smaller points by
//! infinitely more. See Devillers and Teillaud, "Perturbations for Delaunay and weighted Delaunay 3D triangulations".
//! The points do not move, so no tetrahedron is flat. The least of some points is never between the others, so a site
//! whose cell has no volume is never a vertex.

use super::torus::Torus;
use super::{Sites, Tetrahedra};
use crate::diagram::Kind;
use crate::diagram::lattice::Offset;
use crate::error::Result;
use crate::exact::insphere::{Lifted, clearance, cross, dot, minus, volume};
use crate::exact::{Focus, Plane};
use crate::mesh::NONE;
use crate::points::Point;
use crate::progress::find;
use std::array::from_fn;
use std::cmp::Ordering;
use std::hint::select_unpredictable;

/// A site, moved by some reduced vectors.
#[derive(Clone, Copy)]
pub(crate) struct Image {
    pub site: u32,
    pub wrap: Offset<3>,
}

#[derive(Clone, Copy)]
pub(super) struct Space<'a> {
    pub sites: &'a Sites,
    pub positions: &'a [Point<3>],
    /// One for each vertex, or none.
    pub weights: &'a [f64],
    /// What each vertex is. It is empty if the vertices are the sites.
    images: &'a [Image],
    /// If the mesh closes on it.
    pub torus: Option<Torus>,
    /// A positively oriented tetrahedron of finite vertices, once one has been [found](Self::find_reference).
    pub reference: [u32; 4],
}

/// A few finite vertices. On the torus, each is taken at its image nearest to a *hub*.
pub(super) struct Group<const N: usize> {
    vertices: [u32; N],
    pub positions: [Point<3>; N],
    wraps: [Offset<3>; N],
}

impl<'a> Space<'a> {
    pub fn of_sites(sites: &'a Sites) -> Self {
        let torus = sites.frame.lattice.as_ref().filter(|_| sites.frame.is_wrapped).and_then(Torus::of);
        Self {
            sites,
            positions: &sites.positions,
            weights: &sites.weights,
            images: &[],
            torus,
            reference: [1, 2, 3, 4],
        }
    }

    /// Some images of sites as a space of their own, which is not periodic.
    pub fn of_images(sites: &'a Sites, images: &'a [Image], positions: &'a [Point<3>], weights: &'a [f64]) -> Self {
        Self { sites, positions, weights, images, torus: None, reference: [0; 4] }
    }

    /// Whether a mesh of the sites ends at their convex hull. Otherwise it ends at the sentinels, or nowhere.
    pub fn has_hull(&self) -> bool {
        self.sites.frame.kind == Kind::Simplices
    }

    /// Returns false if the finite vertices are coplanar. The sentinels are the reference where there are any.
    pub fn find_reference(&mut self) -> Result<bool> {
        if self.images.is_empty() && !self.has_hull() {
            return Ok(true);
        }
        let is_vertex = |&vertex: &u32| !self.images.is_empty() || self.sites.rows[vertex as usize] != NONE;
        let all = (1..self.positions.len() as u32).filter(is_vertex);
        let Some(a) = all.clone().next() else { return Ok(false) };
        let is_apart = |b: u32| self.compare(&self.group([a, b], a), 0, 1).is_ne();
        let Some(b) = find(all.clone(), is_apart)? else { return Ok(false) };
        let Some(c) = find(all.clone(), |c| !self.are_collinear([a, b, c]))? else { return Ok(false) };
        let Some(d) = find(all, |d| self.orientation([a, b, c, d], a).is_ne())? else { return Ok(false) };
        self.reference = if self.orientation([a, b, c, d], a).is_gt() { [a, b, c, d] } else { [b, a, c, d] };
        Ok(true)
    }

    #[inline(always)]
    pub fn group<const N: usize>(&self, vertices: [u32; N], hub: u32) -> Group<N> {
        let mut group = Group { vertices, positions: [[0.0; 3]; N], wraps: [[0; 3]; N] };
        for (position, &vertex) in group.positions.iter_mut().zip(&vertices) {
            *position = self.positions[vertex as usize];
        }
        if let Some(torus) = &self.torus {
            let hub = self.positions[hub as usize];
            for (position, wrap) in group.positions.iter_mut().zip(&mut group.wraps) {
                let offset = minus(*position, hub);
                if dot(offset, offset) >= torus.near {
                    (*position, *wrap) = torus.beside(hub, *position);
                }
            }
        }
        group
    }

    /// The first four of a group, relative to the last.
    #[inline(always)]
    pub fn lift(&self, group: &Group<5>) -> [Lifted<f64>; 4] {
        let mut rows: [_; 4] = from_fn(|at| self.unweighted(group, at, 4));
        if let Some(own) = self.weights.get(group.vertices[4] as usize) {
            rows = from_fn(|at| rows[at].heavier_by(self.weights[group.vertices[at] as usize] - own));
        }
        rows
    }

    #[inline(always)]
    fn unweighted<const N: usize>(&self, group: &Group<N>, at: usize, origin: usize) -> Lifted<f64> {
        Lifted::new(minus(group.positions[at], group.positions[origin]), self.sites.padding)
    }

    /// Positive if the edges from the first of four finite vertices to the others have a positive determinant.
    pub fn orientation(&self, four: [u32; 4], hub: u32) -> Ordering {
        self.orientation_in(&self.group(four, hub), [0, 1, 2, 3])
    }

    /// The same for four places in a group.
    #[inline]
    pub fn orientation_in<const N: usize>(&self, group: &Group<N>, [a, b, c, d]: [usize; 4]) -> Ordering {
        // Measuring from the last is an odd permutation, and swapping two undoes it.
        let [first, second, third] = [b, a, c].map(|at| self.unweighted(group, at, d));
        volume([&first, &second, &third]).sign_or(|bound| self.exact_sign(group, [b, a, c], d, bound))
    }

    /// Whether a finite vertex conflicts with a tetrahedron, ties broken. `hub` is next to all five on the torus. If
    /// the tetrahedron is not positively oriented, this is still the sign of the same determinant.
    #[inline]
    pub fn conflicts(&self, corners @ [a, b, c, d]: [u32; 4], vertex: u32, hub: u32) -> bool {
        match corners.iter().position(|&corner| corner == 0) {
            None => self.clearance(&self.group([a, b, c, d, vertex], hub)).is_le(),
            Some(infinite) => self.is_beyond_hull(corners, infinite, vertex),
        }
    }

    /// [`conflicts`](Self::conflicts) for a test whose filter has failed already, and has left this bound on its value.
    #[inline]
    pub fn conflicts_within(&self, corners @ [a, b, c, d]: [u32; 4], vertex: u32, hub: u32, bound: f64) -> bool {
        if a.min(b).min(c.min(d)) == 0 {
            return self.conflicts(corners, vertex, hub);
        }
        self.exact_clearance(&self.group([a, b, c, d, vertex], hub), bound).is_le()
    }

    /// Whether the apex across a facet is clear of the facet's tetrahedron.
    pub fn is_regular(&self, mesh: &Tetrahedra, facet: u32) -> bool {
        self.is_clear(mesh.corners_from(facet), mesh.apex(facet))
    }

    /// The same for the facet opposite the first of these corners.
    pub fn is_clear(&self, corners: [u32; 4], apex: u32) -> bool {
        match apex {
            _ if corners.contains(&apex) => false,
            0 => self.orientation(corners, corners[1]).is_gt(),
            _ => !self.conflicts(corners, apex, corners[1]),
        }
    }

    /// The sphere of an infinite tetrahedron is the halfspace beyond its finite facet. Of that facet's plane it has the
    /// disc, which any sphere through the facet has too.
    #[inline(never)]
    fn is_beyond_hull(&self, corners: [u32; 4], infinite: usize, vertex: u32) -> bool {
        let with = |other: u32| -> [u32; 4] { from_fn(|at| if at == infinite { other } else { corners[at] }) };
        let side = self.orientation(with(vertex), vertex);
        if side.is_ne() {
            return side.is_gt();
        }
        for other in self.reference.into_iter().filter(|other| !corners.contains(other)) {
            let [a, b, c, d] = with(other);
            let orientation = self.orientation([a, b, c, d], a);
            if orientation.is_ne() {
                return self.clearance(&self.group([a, b, c, d, vertex], a)) != orientation;
            }
        }
        // The facet has no area, which happens only in a mesh that is being repaired.
        true
    }

    /// Negative if the last conflicts with the positively oriented tetrahedron of the others. Ties are broken, so it is
    /// zero only if all five are coplanar.
    #[inline(always)]
    pub fn clearance(&self, group: &Group<5>) -> Ordering {
        clearance(&self.lift(group)).sign_or(|bound| self.exact_clearance(group, bound))
    }

    #[inline(always)]
    fn exact_clearance(&self, group: &Group<5>, bound: f64) -> Ordering {
        self.exact_sign(group, [0, 1, 2, 3], 4, bound).then_with(|| self.break_tie(group))
    }

    /// The least point is lowered most, so it decides. If that is the last point, it sinks into conflict. If it is a
    /// corner, it lowers the hyperplane where its barycentric weight is positive. A corner with no weight at the last
    /// point is passed over for the next least.
    #[inline(never)]
    fn break_tie(&self, group: &Group<5>) -> Ordering {
        let mut left = [0, 1, 2, 3, 4];
        for done in 0..left.len() {
            let lesser =
                |least: usize, at: usize| select_unpredictable(self.precedes(group, left[at], left[least]), at, least);
            let least = (done + 1..5).fold(done, lesser);
            left.swap(done, least);
            let sign = match left[done] {
                4 => self.orientation_in(group, [0, 1, 2, 3]).reverse(),
                corner => self.orientation_in(group, from_fn(|at| if at == corner { 4 } else { at })),
            };
            if sign.is_ne() {
                return sign;
            }
        }
        Ordering::Equal
    }

    #[inline(always)]
    fn precedes(&self, group: &Group<5>, a: usize, b: usize) -> bool {
        let [[x, y, z], [u, v, w]] = [group.positions[a], group.positions[b]];
        if (self.sites.error == 0.0) & ((x != u) | (y != v) | (z != w)) {
            return (x < u) | ((x == u) & ((y < v) | ((y == v) & (z < w))));
        }
        self.exactly_precedes(group, a, b)
    }

    #[inline(never)]
    fn exactly_precedes(&self, group: &Group<5>, a: usize, b: usize) -> bool {
        let row = |at: usize| self.sites.rows[self.image(group, at).site as usize];
        self.compare(group, a, b).then_with(|| row(a).cmp(&row(b))).is_lt()
    }

    /// Compares the exact positions of two places in a group: by x, then y, then z.
    #[inline]
    fn compare<const N: usize>(&self, group: &Group<N>, a: usize, b: usize) -> Ordering {
        let error = self.sites.error;
        let along = |axis: usize| match group.positions[a][axis] - group.positions[b][axis] {
            gap if gap.abs() > 2.0 * error || error == 0.0 => (gap + 0.0).total_cmp(&0.0),
            _ => {
                let [own, other] = [b, a].map(|at| self.image(group, at));
                let shift = self.sites.shift_to(self.sites.shift_of_image(own), other);
                self.sites.focus(own.site).sign_along(self.sites.generator(other.site), shift, axis)
            }
        };
        (0..3).map(along).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// They are collinear if their normal is zero along each axis.
    fn are_collinear(&self, three: [u32; 3]) -> bool {
        let group = self.group(three, three[0]);
        let [u, v] = [1, 2].map(|at| self.unweighted(&group, at, 0));
        // By the filter's bound, the normal errs by far less than this.
        let bound = (u.size * v.size).sqrt();
        if cross(u.offset, v.offset).iter().any(|part| part.abs() > 1e-9 * bound) {
            return false;
        }
        let (focus, [u, v]) = self.bisectors(&group, [1, 2], 0);
        (0..3).all(|axis| focus.sign_of(&[u, v, Plane::Across { axis, sign: 1.0, between: [0.0; 2] }], bound).is_eq())
    }

    /// The exact sign of the determinant of the bisectors from one place in a group to three or four others.
    #[inline(always)]
    fn exact_sign<const N: usize, const K: usize>(
        &self,
        group: &Group<N>,
        others: [usize; K],
        origin: usize,
        bound: f64,
    ) -> Ordering {
        // On a grid, a value below the power of the grain that it is a multiple of is zero.
        let grain = self.sites.grain;
        let least = grain * grain * grain * if K == 4 { grain * grain } else { 1.0 };
        let are_real = || (0..N).all(|at| self.image(group, at).site as usize >= self.sites.first_real());
        if bound < least && are_real() { Ordering::Equal } else { self.sign_of_bisectors(group, others, origin, bound) }
    }

    #[inline(never)]
    fn sign_of_bisectors<const N: usize, const K: usize>(
        &self,
        group: &Group<N>,
        others: [usize; K],
        origin: usize,
        bound: f64,
    ) -> Ordering {
        let (focus, planes) = self.bisectors(group, others, origin);
        // A bisector's height is half the lift.
        focus.sign_of(&planes, if K == 4 { 0.5 * bound } else { bound })
    }

    #[inline(always)]
    fn bisectors<const N: usize, const K: usize>(
        &self,
        group: &Group<N>,
        others: [usize; K],
        origin: usize,
    ) -> (Focus<'a>, [Plane<'a>; K]) {
        let own = self.image(group, origin);
        let shift = self.sites.shift_of_image(own);
        (self.sites.focus(own.site), others.map(|at| self.sites.bisector(shift, self.image(group, at))))
    }

    #[inline(always)]
    fn image<const N: usize>(&self, group: &Group<N>, at: usize) -> Image {
        let vertex = group.vertices[at];
        self.images.get(vertex as usize).copied().unwrap_or(Image { site: vertex, wrap: group.wraps[at] })
    }
}

impl Sites {
    /// A finite site's point, as the exact planes are seen from it.
    #[inline]
    pub(crate) fn focus(&self, site: u32) -> Focus<'_> {
        let vectors = self.frame.lattice.as_ref().map_or(&[[0.0; 3]; 3], |lattice| &lattice.vectors);
        Focus { own: self.generator(site), vectors }
    }

    /// The plane towards an image, from a site with the given shift.
    #[inline]
    pub(super) fn bisector(&self, own_shift: [i64; 3], other: Image) -> Plane<'_> {
        Plane::Bisector { other: self.generator(other.site), shift: self.shift_to(own_shift, other) }
    }

    /// How many of the caller's vectors lead from an image's point to the image.
    #[inline]
    pub(crate) fn shift_of_image(&self, Image { site, wrap }: Image) -> [i64; 3] {
        let offset = self.offset(site);
        self.shift_of(site, from_fn(|axis| offset[axis] + wrap[axis]))
    }

    /// The shift of an image once a site with the given shift is moved back to its point.
    #[inline]
    fn shift_to(&self, own_shift: [i64; 3], other: Image) -> [f64; 3] {
        let shift = self.shift_of_image(other);
        from_fn(|axis| (shift[axis] - own_shift[axis]) as f64)
    }
}
