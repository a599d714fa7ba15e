//! The rules that an earlier release had wrong, and the lines that they touch.

use super::layout::Layout;
use super::line::Line;
use crate::study::Correction;

const SPARE_WAIT: Correction = Correction {
    name: "whole-spare-wait",
    rule: "`spare_wait_h` counts each call's whole wait for a spare, even past the horizon",
};
const OVERDUE_ORDER: Correction = Correction {
    name: "longest-overdue-first",
    rule: "of the elements that start overdue, the oldest, or longest overdue, are replaced first",
};

pub(super) fn touching(line: &Line, layout: &Layout) -> Vec<Correction> {
    let mut corrections = Vec::new();
    if layout.groups.iter().any(|group| {
        line.types[group.kind].spares.is_some() && line.can_fail(group.sector, group.kind)
    }) {
        corrections.push(SPARE_WAIT);
    }
    if !layout.unsorted_backlogs.is_empty() {
        corrections.push(OVERDUE_ORDER);
    }
    corrections
}
