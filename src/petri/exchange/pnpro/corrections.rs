//! The rules by which a PNPRO file was once misread.

use crate::study::Correction;

pub(super) const WHOLE_RATE: Correction = Correction {
    name: "pnpro_whole_rate",
    rule: "a PNPRO rate that depends on the marking is the whole rate, whatever the servers",
};

pub(super) const WEIGHT_ZERO: Correction = Correction {
    name: "pnpro_weight_zero",
    rule: "a PNPRO transition of weight 0 never fires",
};

pub(super) const ARITHMETIC: Correction = Correction {
    name: "pnpro_arithmetic",
    rule: "a PNPRO expression divides and rounds as GreatSPN does",
};

pub(super) const MEASURES: Correction = Correction {
    name: "pnpro_measures",
    rule: "the performance indices of a PNPRO file are measures",
};
