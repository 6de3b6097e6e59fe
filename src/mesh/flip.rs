//! Exchanging the diagonal of two triangles.

use super::{Mesh, next, triangle_of};

impl Mesh {
    /// Turns the edge between `a`, `b`, `c` and `b`, `a`, `d` into the one between `a`, `d`, `c` and
    /// `b`, `c`, `d`. Both triangles keep their numbers and one outer half-edge each; `edge` and its twin
    /// become the other two. The spokes stay valid.
    #[inline]
    pub fn flip(&mut self, edge: u32, spokes: &mut [u32]) {
        let twin = self.twin(edge);
        let (apex, twins_apex) = (self.apex(edge), self.apex(twin));
        let (beyond, beyond_twin) = (self.twin(next(edge)), self.twin(next(twin)));
        for (half, corner, outer) in [(edge, twins_apex, beyond_twin), (twin, apex, beyond)] {
            self.triangles[triangle_of(half) as usize].corners[next(half) as usize & 3] = corner;
            self.join(half, outer);
            spokes[self.origin(half) as usize] = half;
        }
        self.join(next(edge), next(twin));
    }
}
