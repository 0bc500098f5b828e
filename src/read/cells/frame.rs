//! A data frame as pandas and R print it: row names at the left, and columns aligned at the right.
//!
//! ```text
//!       User ID  channels
//! roof  node 17    1 6 11
//! ```

use itertools::{Itertools, izip};

use super::cell::{FLAG, WORD, kind};

/// The same lines as a table with a title for each column. `None` if the text is no frame.
pub fn as_table(text: &str) -> Option<String> {
    with_tabs(text).or_else(|| is_written_by_r(text).then(|| format!("\"\" {text}")))
}

/// `write.table` quotes the titles and the rows' numbers, and gives those no title.
fn is_written_by_r(text: &str) -> bool {
    let Some((header, row)) = text.lines().next_tuple() else { return false };
    let Some((number, cells)) = row.strip_prefix('"').and_then(|row| row.split_once("\" ")) else { return false };
    let is_quoted = header.starts_with('"') && header.ends_with('"') && header.contains("\" \"");
    is_quoted && number.parse::<u64>().is_ok() && cells.split(' ').count() == header.split("\" \"").count()
}

fn with_tabs(text: &str) -> Option<String> {
    let mut rows = text.trim_end_matches('\n').lines().peekable();
    let header = rows.next()?;
    let width = header.chars().count();
    // pandas gives the title of the row names a line of its own.
    let corner = rows.next_if(|line| line.ends_with("  ") && line.chars().count() == width).map(str::trim);
    let is_title = |word: &str| word.starts_with("[,") || kind(word) & (WORD | FLAG) != 0;
    let is_header = corner.is_some() || (header.starts_with(' ') && header.split_whitespace().all(is_title));
    let is_row = |line: &str| line.chars().count() == width && !line.starts_with([' ', '[']) && !line.contains('\t');
    if width == 0 || !is_header || rows.peek().is_none() || !rows.clone().all(is_row) {
        return None;
    }
    // There it may give the columns a title too, which stands above the row names.
    let over_names = header.find("  ").filter(|_| !header.starts_with(' ')).unwrap_or(0);
    let header = " ".repeat(header[..over_names].chars().count()) + &header[over_names..];
    let starts = column_starts(&header, rows.clone())?;
    let cells = |line: &str| {
        let mut characters = line.chars();
        let lengths = starts.iter().tuple_windows().map(|(start, end)| end - start);
        lengths.map(|length| characters.by_ref().take(length).collect::<String>().trim().to_owned()).join("\t")
    };
    let titles = cells(&header).replace("[,", "V").replace(']', "");
    let header = corner.map_or(titles.clone(), |corner| format!("{corner}{titles}\n"));
    Some([header].into_iter().chain(rows.map(cells)).join("\n"))
}

/// In characters, and then the width. A column ends where a word ends in every row, below a title.
fn column_starts<'a>(header: &str, rows: impl Iterator<Item = &'a str>) -> Option<Vec<usize>> {
    let mut is_gap = header.chars().map(|character| character == ' ').collect_vec();
    let is_titled = is_gap.iter().map(|gap| !gap).collect_vec();
    let mut is_end = [&is_gap[1..], &[true]].concat();
    for row in rows {
        for (gap, end, (this, next)) in izip!(&mut is_gap, &mut is_end, row.chars().chain([' ']).tuple_windows()) {
            *gap &= this == ' ';
            *end &= this != ' ' && next == ' ';
        }
    }
    let bounds = [0].into_iter().chain(is_end.iter().positions(|&end| end).map(|last| last + 1));
    let titled = bounds.tuple_windows().filter(|&(start, end)| is_titled[start..end].contains(&true));
    let ends = titled.map(|(_, end)| end).collect_vec();
    let gaps = &is_gap[..*ends.first().filter(|_| ends.last() == Some(&is_gap.len()))?];
    // Row names may hold a space, but seldom two. One word above plain rows may be a title that ends with them.
    let single_gap = gaps.iter().rposition(|&gap| gap).filter(|_| ends.len() > 1);
    let after_names = gaps.windows(2).position(|pair| pair == [true; 2]).or(single_gap)?;
    Some([0, after_names].into_iter().chain(ends).collect())
}
