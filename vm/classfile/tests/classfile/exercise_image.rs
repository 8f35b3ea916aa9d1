//! Drives the image reader over arbitrary bytes. The mutation tests and a fuzz target share this file.

use std::hint::black_box;

use atoll_classfile::image::Image;

/// Lists an image and looks its first resources up, and gives how many were found.
pub fn run(bytes: &[u8]) -> usize {
    let Ok(image) = Image::new(bytes) else { return 0 };
    black_box(image.module_of_package("p").ok());
    let listed = image.resources().take(100).flatten();
    listed.filter(|(module, path)| matches!(image.resource(module, path), Ok(Some(_)))).count()
}
