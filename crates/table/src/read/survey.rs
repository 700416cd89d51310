//! What is counted of a file's lines. Each that is not blank is a row, or is counted here.

use super::census::{Census, Seen};

#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    pub columns: Vec<Census>,
    /// Every line that is not a row, the headings included.
    pub other_lines: u64,
    /// Remarks, totals and footers, which are left out.
    pub asides: Seen,
    /// Comments that have values as a row has.
    pub commented: Seen,
    /// Lines with values between the headings and the first row.
    pub early: Seen,
    pub repeated_headings: Seen,
    /// Rows that end before the last column of values.
    pub short: Seen,
    /// In a table of one column, the cells that another separator would make numbers of.
    pub run_together: Seen,
    pub has_made_times: bool,
}

impl Survey {
    pub(super) fn of_width(width: usize) -> Self {
        Self { columns: vec![Census::default(); width], ..Self::default() }
    }

    pub(super) fn merge(&mut self, later: &Self) {
        self.columns.resize_with(later.columns.len(), Census::default);
        self.columns.iter_mut().zip(&later.columns).for_each(|(census, later)| census.merge(later));
        self.other_lines += later.other_lines;
        self.asides.merge(&later.asides);
        self.commented.merge(&later.commented);
        self.early.merge(&later.early);
        self.repeated_headings.merge(&later.repeated_headings);
        self.short.merge(&later.short);
        self.run_together.merge(&later.run_together);
        self.has_made_times |= later.has_made_times;
    }
}
