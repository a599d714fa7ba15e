//! A matrix of numbers that remembers where its rows were written.

#[derive(Clone, Debug, Default)]
pub(super) struct Matrix {
    columns: usize,
    /// Row by row.
    cells: Vec<f64>,
    /// For each row, its place in the file.
    places: Vec<usize>,
}

/// Some rows and some columns, counted from 0.
pub(super) type Selection = [Vec<usize>; 2];

impl Matrix {
    pub(super) fn row(cells: Vec<f64>, place: usize) -> Self {
        if cells.is_empty() {
            return Self::default();
        }
        Self {
            columns: cells.len(),
            cells,
            places: vec![place],
        }
    }

    pub(super) fn shape(&self) -> [usize; 2] {
        [self.places.len(), self.columns]
    }

    pub(super) fn cells(&self) -> &[f64] {
        &self.cells
    }

    /// Each with its place.
    pub(super) fn rows(&self) -> impl Iterator<Item = (&[f64], usize)> {
        self.cells
            .chunks(self.columns.max(1))
            .zip(self.places.iter().copied())
    }

    pub(super) fn scalar(&self) -> Option<f64> {
        (self.cells.len() == 1).then(|| self.cells[0])
    }

    pub(super) fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.cells.iter_mut().for_each(|cell| *cell = change(*cell));
        self
    }

    /// Cell by cell, if the two are of one shape or either is a scalar.
    pub(super) fn combine(mut self, other: Self, operation: fn(f64, f64) -> f64) -> Option<Self> {
        if let Some(right) = other.scalar() {
            return Some(self.map(|left| operation(left, right)));
        } else if let Some(left) = self.scalar() {
            return Some(other.map(|right| operation(left, right)));
        }
        for (left, &right) in self.cells.iter_mut().zip(&other.cells) {
            *left = operation(*left, right);
        }
        (self.shape() == other.shape()).then_some(self)
    }

    pub(super) fn transposed(&self) -> Self {
        let column = |first: usize| self.cells[first..].iter().step_by(self.columns).copied();
        Self {
            columns: self.places.len(),
            cells: (0..self.columns).flat_map(column).collect(),
            places: (0..self.columns).map(|_| self.places[0]).collect(),
        }
    }

    /// The pieces side by side, if they are of one height. Empty ones do not count.
    pub(super) fn beside(mut pieces: Vec<Self>) -> Option<Self> {
        pieces.retain(|piece| !piece.cells.is_empty());
        let places = pieces
            .first()
            .map_or(Vec::new(), |first| first.places.clone());
        if pieces
            .iter()
            .any(|piece| piece.places.len() != places.len())
        {
            return None;
        }
        let mut cells = Vec::new();
        for row in 0..places.len() {
            for piece in &pieces {
                cells.extend(&piece.cells[row * piece.columns..][..piece.columns]);
            }
        }
        Some(Self {
            columns: pieces.iter().map(|piece| piece.columns).sum(),
            cells,
            places,
        })
    }

    /// Adds rows at the bottom, if they are of the same width.
    pub(super) fn append(&mut self, below: Self) -> Option<()> {
        if self.cells.is_empty() {
            *self = below;
        } else if below.columns == self.columns {
            self.cells.extend(below.cells);
            self.places.extend(below.places);
        } else if !below.cells.is_empty() {
            return None;
        }
        Some(())
    }

    fn offsets<'s>(&self, [rows, columns]: &'s Selection) -> impl Iterator<Item = usize> + use<'s> {
        let width = self.columns;
        rows.iter()
            .flat_map(move |row| columns.iter().map(move |column| row * width + column))
    }

    pub(super) fn select(&self, selection: &Selection) -> Self {
        if selection.iter().any(Vec::is_empty) {
            return Self::default();
        }
        Self {
            columns: selection[1].len(),
            cells: self
                .offsets(selection)
                .map(|offset| self.cells[offset])
                .collect(),
            places: selection[0].iter().map(|&row| self.places[row]).collect(),
        }
    }

    /// Sets the selected cells, if `values` is a scalar or has their shape. A row may fill a column.
    pub(super) fn assign(&mut self, selection: &Selection, values: &Self) -> Option<()> {
        let [rows, columns] = selection.each_ref().map(Vec::len);
        let is_turned = rows.min(columns) == 1 && values.shape() == [columns, rows];
        if values.scalar().is_none() && values.shape() != [rows, columns] && !is_turned {
            return None;
        }
        for (offset, &value) in self.offsets(selection).zip(values.cells.iter().cycle()) {
            self.cells[offset] = value;
        }
        Some(())
    }
}
