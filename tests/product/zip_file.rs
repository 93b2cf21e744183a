//! Writing ZIP archives and 3MF packages.

use std::io::{Cursor, Write};

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(contents).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn three_mf(model: impl AsRef<[u8]>, others: &[(&str, &[u8])]) -> Vec<u8> {
    zipped(&[&[("3D/3dmodel.model", model.as_ref())], others].concat())
}
