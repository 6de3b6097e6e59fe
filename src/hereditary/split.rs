//! The hull of each colour class of a polytope's vertices.

use super::any_colors::MultiSplit;
use super::colored::{Colored, Hull};
use super::peel::peel;
use super::random_colors::extract_class;
use super::sampling::Sample;
use super::subset::fastest;
use crate::error::{Result, ensure, error};
use crate::options::{Method, Options};
use crate::points::within_limit;
use crate::polytope::Polytope;
use crate::surface::Inserter;
use crate::util::float_mode::in_standard_mode;
use crate::util::groups::Groups;
use crate::util::memory::collect;
use crate::util::random::seeded;

/// A vertex costs about this many times as much as an item of a sort.
const VERTEX_COST: usize = 8;

impl Polytope {
    /// The hull of each colour's vertices, where vertex number `v` has `colors[v] < color_count`.
    /// [`Method::Peel`], [`Method::RandomColors`] and [`Method::AnyColors`] apply.
    ///
    /// ```
    /// use hullwright::{Options, hull3};
    ///
    /// let corners: Vec<[i32; 3]> = (0..8).map(|i| [i & 1, i >> 1 & 1, i >> 2]).collect();
    /// let cube = hull3(&corners, &Options::new())?;
    /// let colors: Vec<u32> = cube.ids().iter().map(|id| id.count_ones() % 2).collect();
    /// for tetrahedron in cube.split(&colors, 2, &Options::new())? {
    ///     assert_eq!(tetrahedron.triangles().len(), 4);
    /// }
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn split(&self, colors: &[u32], color_count: usize, options: &Options) -> Result<Vec<Self>> {
        in_standard_mode(|| {
            let (parent, count) = (self.surface(), self.vertices().len());
            within_limit(color_count, "colours")?;
            ensure!(colors.len() == count, Argument, "there are {} colours for {count} vertices", colors.len());
            if let Some(at) = colors.iter().position(|&color| color as usize >= color_count) {
                return Err(error!(Argument, "colors[{at}] is {}, but there are {color_count} colours", colors[at]));
            }

            let mut parts = collect((0..color_count).map(|_| Self::default()))?;
            let mut shared = Inserter::default();
            match options.method {
                Method::Auto => by_class(parent, colors, &mut parts, options, fastest)?,
                Method::Peel => halve(parent, colors, 0, &mut parts, options)?,
                Method::RandomColors if parent.mesh.is_empty() => by_class(parent, colors, &mut parts, options, peel)?,
                Method::RandomColors => {
                    let sample =
                        Sample::draw(parent, color_count, &mut seeded(options.seed), &mut shared, options, |_, _| {
                            Ok(())
                        })?;
                    by_class(parent, colors, &mut parts, options, |parent, class, inserter, options| {
                        extract_class(parent, &sample, class, inserter, options)
                    })?;
                }
                Method::AnyColors => {
                    let hulls = MultiSplit { inserter: &mut shared, options, random: seeded(options.seed) }.run(
                        parent,
                        colors,
                        color_count,
                    )?;
                    parts
                        .iter_mut()
                        .zip(hulls)
                        .try_for_each(|(part, hull)| Self::new(hull, 0).map(|made| *part = made))?;
                }
                method => return Err(method.unfit_for("a split")),
            }
            share_tests(shared.tests, &mut parts);
            Ok(parts)
        })
    }
}

fn by_class(
    parent: &Hull,
    colors: &[u32],
    parts: &mut [Polytope],
    options: &Options,
    hull_of: impl Fn(&Hull, &[u32], &mut Inserter, &Options) -> Result<Hull> + Sync,
) -> Result<()> {
    let classes = Groups::of(parts.len(), colors.iter().map(|&color| color as usize).zip(parent.vertices()))?;
    options.share(
        options.workers_for(VERTEX_COST * parent.len()),
        parts.iter_mut().enumerate(),
        |(color, part), options| {
            let mut inserter = Inserter::default();
            *part = Polytope::new(hull_of(parent, classes.get(color), &mut inserter, options)?, inserter.tests)?;
            Ok(())
        },
    )
}

/// Peels each half of the colours from `first` on, and then each half's halves.
fn halve(parent: &Hull, colors: &[u32], first: usize, parts: &mut [Polytope], options: &Options) -> Result<()> {
    let half = parts.len().div_ceil(2).max(1);
    options.share(
        options.workers_for(VERTEX_COST * parent.len()),
        parts.chunks_mut(half).enumerate(),
        |(side, parts), options| {
            let (first, mut inserter) = (first + side * half, Inserter::default());
            let kept = collect(
                parent
                    .vertices()
                    .filter(|&vertex| (first..first + parts.len()).contains(&(colors[vertex as usize] as usize))),
            )?;
            if let [part] = parts {
                *part = Polytope::new(peel(parent, &kept, &mut inserter, options)?, 0)?;
            } else if !kept.is_empty() {
                let both =
                    Colored::part(parent, colors, &kept, |parent, kept| peel(parent, kept, &mut inserter, options))?;
                halve(&both.surface, &both.colors, first, parts, options)?;
            }
            share_tests(inserter.tests, parts);
            Ok(())
        },
    )
}

fn share_tests(tests: u64, parts: &mut [Polytope]) {
    let count = parts.len() as u64;
    (0..).zip(parts).for_each(|(at, part): (u64, _)| part.solid.tests += tests / count + u64::from(at < tests % count));
}
