//! What a file's extension promises. One that we do not know, such as `.dat`, takes any text.

use std::path::Path;
use std::str::FromStr;

use crate::Result;
use crate::error::refuse;
use crate::parameter::{FORMAT, PLOT};

/// Such files would not open if they held our text.
const NEVER_WRITTEN: &str = "7z arrow bmp bz2 db doc docx eps feather fig gif gz h5 hdf5 jpeg jpg mat npy npz ods odt \
                             parquet pdf pickle pkl png ppt pptx ps rdata rds rtf sqlite tar tgz tif tiff webp xls \
                             xlsx xz zip zst";
/// These get another format only where one is named.
const TEXT_FORMATS: &str = "csv dot drn htm html ipynb json jsonl prism svg tex toml tsv xml yaml yml";

pub fn check_extension(path: &Path) -> Result<()> {
    if let Some(extension) = among(NEVER_WRITTEN, path) {
        refuse!(
            "hopcheck does not write .{extension} files; tables go to .csv, .json, .md, .tex, .html or .txt, and plots to .svg or .tex"
        );
    }
    Ok(())
}

/// The format that the extension names, or `default` if it names none at all.
pub fn format_of<F: FromStr>(path: &Path, default: F) -> Result<F> {
    let named = path.extension().and_then(|extension| extension.to_str()?.parse().ok());
    match (named, among(TEXT_FORMATS, path)) {
        (Some(format), _) => Ok(format),
        (None, Some("svg")) => {
            refuse!("rows cannot be written as .svg; use {PLOT} for a figure, and another file for the rows")
        }
        (None, Some(extension)) => {
            refuse!(
                "this answer cannot be written as .{extension}; change the extension, or choose the contents with {FORMAT}"
            )
        }
        (None, None) => Ok(default),
    }
}

fn among(extensions: &'static str, path: &Path) -> Option<&'static str> {
    extensions.split(' ').find(|known| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known)))
}
