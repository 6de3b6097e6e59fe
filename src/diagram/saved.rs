//! The saved forms of a frame and of a diagram. `docs/format.md` gives the layouts.
//!
//! A frame is checked as a caller's is. Of a diagram, loading also proves that the sites are exactly the images in the
//! band, and that the mesh is the regular triangulation of the sites that it uses. That is all that carrying relies on:
//! it tests the other sites and the depth anew in every frame.

use super::{Diagram, Domain, Frame, Kind, Offset, Request, Simplices};
use crate::error::{Error, ErrorKind, Result, ensure, error};
use crate::mesh::NONE;
use crate::points::Point;
use crate::surface::within_vertex_limit;
use crate::util::memory::collect;
use crate::util::persist::{Persist, Reader, Writer};
use crate::util::sorting::sort_rarely_by;

impl<const D: usize> Persist for Frame<D> {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&(self.kind as u8)).put(&self.points).put(&self.weights);
        if self.kind == Kind::CellsInDomain {
            out.put(&self.domain);
        }
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let kind: u8 = input.take()?;
        let points: Vec<Point<D>> = input.take()?;
        let weights: Vec<f64> = input.take()?;
        let weights = Some(&weights[..]).filter(|weights| !weights.is_empty());
        let has_domain = kind == Kind::CellsInDomain as u8;
        let domain: Option<Domain> = has_domain.then(|| input.take()).transpose().map_err(as_damage)?;
        let request = match kind {
            0 if weights.is_none() => Request::Simplices,
            1 | 2 => Request::Cells { weights, domain: domain.as_ref() },
            _ => return Err(error!(Invalid, "its frame is of an unknown kind")),
        };
        let mut frame = Self::default();
        frame.read((&points).into(), request, true).map_err(as_damage)?;
        Ok(frame)
    }
}

/// What would be a caller's mistake is damage in a file.
fn as_damage(cause: Error) -> Error {
    if matches!(cause.kind(), ErrorKind::Argument | ErrorKind::Limit) { error!(Invalid, "{cause}") } else { cause }
}

impl<M: Simplices<D>, const D: usize> Persist for Diagram<M, D> {
    fn save(&self, out: &mut Writer<'_>) {
        let sites = &self.sites;
        out.put(&sites.frame).put(&sites.frame.depth).put(&sites.frame.is_wrapped);
        let real = sites.first_real() as u32..sites.len() as u32;
        out.put_list::<(u32, Offset<D>)>(real.map(|site| (sites.rows[site as usize], sites.offset(site))));
        self.mesh.save(out);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let mut diagram = Self::default();
        let sites = &mut diagram.sites;
        sites.frame = input.take()?;
        sites.frame.set_depth(input.take()?);
        sites.frame.is_wrapped = input.take_since(5)?;
        ensure!(!sites.frame.is_wrapped || M::may_wrap(&sites.frame), Invalid, "its domain is no torus");
        let labels: Vec<(u32, Offset<D>)> = input.take()?;
        check_labels(&labels, &sites.frame)?;
        sites.clear(labels.len())?;
        labels.iter().try_for_each(|&(row, offset)| sites.push(row, offset))?;
        sites.locate()?;
        M::load(&mut diagram, input)?;
        ensure!(diagram.mesh.count() == 0 || !diagram.sites.frame.is_void(), Invalid, "it has a mesh but no sites");
        Ok(diagram)
    }
}

impl<M, const D: usize> Diagram<M, D> {
    /// Checks that loaded simplices have distinct corners, which are sites.
    pub(super) fn check_corners<const N: usize>(&self, simplices: &[[u32; N]]) -> Result<()> {
        let sites = &self.sites;
        let is_site = |site: usize| site < sites.first_real() || sites.rows.get(site).is_some_and(|&row| row != NONE);
        for (at, corners) in simplices.iter().enumerate() {
            let is_sound = |own: usize| is_site(corners[own] as usize) && !corners[..own].contains(&corners[own]);
            ensure!((0..N).all(is_sound), Invalid, "simplex {at}: a corner is no site, or is repeated");
        }
        Ok(())
    }
}

/// Checks that each image in the band is listed once, and that every other entry is vacant.
fn check_labels<const D: usize>(labels: &[(u32, Offset<D>)], frame: &Frame<D>) -> Result<()> {
    within_vertex_limit(labels.len())?;
    let mut images = collect(labels.iter().copied().filter(|label| label.0 != NONE))?;
    for &(row, offset) in &images {
        ensure!(frame.window(row as usize).contains(offset), Invalid, "a site of row {row} is outside the band");
    }
    sort_rarely_by(&mut images, &mut Ord::cmp)?;
    for pair in images.windows(2) {
        ensure!(pair[0] != pair[1], Invalid, "a site of row {} is repeated", pair[0].0);
    }
    let wanted: usize = (0..frame.points.len()).map(|row| frame.window(row).len()).sum();
    ensure!(images.len() == wanted || frame.is_void(), Invalid, "a site is missing");
    Ok(())
}
