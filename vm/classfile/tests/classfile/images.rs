//! The reader of `lib/modules`.

use atoll_classfile::image::{Image, ImageError};
use atoll_classfile::{ClassFile, ErrorKind};

use crate::jdk::Jdk;

/// An image whose only resource is `/m/p/A.class`.
pub fn tiny_image(compressed_size: u8) -> Vec<u8> {
    let strings = b"\0m\0p\0A\0class\0";
    let location = [1 << 3, 1, 2 << 3, 3, 3 << 3, 5, 4 << 3, 7, 6 << 3, compressed_size, 7 << 3, 4, 0];
    let header = [0xcafe_dada, 0x1_0000, 0, 1, 1, location.len() as u32, strings.len() as u32];
    let (redirect, offset) = (!0, 0);
    let words = header.into_iter().chain([redirect, offset]).flat_map(u32::to_ne_bytes);
    words.chain(location).chain(*strings).chain(*b"body").collect()
}

#[test]
fn the_jdks_resources_and_packages_are_found() {
    let image = Jdk::get().image();
    assert_eq!(image.module_of_package("java/lang"), Ok(Some("java.base")));
    assert_eq!(image.module_of_package("java.util.logging"), Ok(Some("java.logging")));
    assert_eq!(image.module_of_package("java"), Ok(None));
    assert_eq!(image.module_of_package("größe"), Ok(None));
    assert_eq!(image.resource("java.logging", "java/lang/Object.class"), Ok(None));
    assert!((0..1000).all(|n| image.resource("java.base", &format!("java/lang/C{n}.class")) == Ok(None)));
    let descriptor = image.resource("java.base", "module-info.class").unwrap().unwrap();
    assert_eq!(ClassFile::parse(descriptor.into()).unwrap_err().kind, ErrorKind::NoClassDefFound);
}

#[test]
fn each_fault_is_named() {
    let read = |bytes: &[u8]| Image::new(bytes)?.resource("m", "p/A.class").map(|body| body.map(<[u8]>::to_vec));
    let good = tiny_image(0);
    assert_eq!(read(&good), Ok(Some(b"body".into())));
    assert_eq!(read(&tiny_image(2)), Err(ImageError::Compressed("m/p/A.class".into())));
    assert_eq!(read(&good[1..]), Err(ImageError::NotAnImage));
    assert_eq!(
        read(&[&good[..4], &0x2_0001u32.to_ne_bytes(), &good[8..]].concat()),
        Err(ImageError::UnsupportedVersion(2, 1))
    );
    assert_eq!(read(&good[..40]), Err(ImageError::Damaged("index size")));
    assert_eq!(read(&good[..good.len() - 1]), Err(ImageError::Damaged("resource range")));
}
