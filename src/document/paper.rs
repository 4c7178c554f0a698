//! Images in a drawing, and image files, as photos of paper.

use super::picture::{Bitmap, pixel_size};
use super::{Document, object::Object};
use crate::error::Result;
use crate::geometry::region::Region;
use crate::trace::picture::Photo;
use kurbo::Affine;

/// An image file at its physical size, with its corner at the origin. `name` is how a sentence about it starts.
pub fn photo_of_file(bytes: &[u8], name: &str) -> Result<Option<Photo>> {
    Ok(Bitmap::decode(bytes, name)?.photo(Affine::scale(pixel_size(bytes)), None))
}

impl Document<'_> {
    /// What shows of each of an object's images, where it lies.
    pub fn photos(&self, object: &Object) -> Result<Vec<Photo>> {
        let mut photos = Vec::new();
        for picture in &object.pictures {
            let placed = self.placed(picture, &object.label)?;
            let limits = [object.clip.as_ref(), object.mask.as_ref(), picture.clip.as_deref()];
            let shown =
                limits.into_iter().flatten().fold(Region::of_rect(placed.bounds), |all, one| all.intersection(one));
            photos.extend(placed.bitmap.photo(placed.space, Some(&shown)));
        }
        Ok(photos)
    }
}
