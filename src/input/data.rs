//! The data files that a scenario names.

use std::any::{Any, type_name};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::csv_table::{
    CsvTable, Decimal, Header, Known, MAPPING_KEYS, Mapping, Role, TableText, Wording,
};
use super::inventory::{self, Census, Surroundings};
use super::law::UncertainInput;
use super::shelf::Sort;
use super::{Field, Node, Shelf, Span, Table, Value};
use crate::engine::{Empirical, Key};
use crate::error::Result;

/// A file that a model was read from.
#[derive(Clone, Debug)]
pub(crate) struct DataFile {
    /// As the scenario has it, which is relative to the scenario's own folder.
    pub(crate) written: String,
    pub(crate) text: Arc<TableText>,
}

impl DataFile {
    /// As it was written, without the name of a sheet.
    pub(crate) fn path(&self) -> &Path {
        let sheet = self.text.sheet.as_ref().map_or(0, |sheet| sheet.len() + 1);
        Path::new(&self.written[..self.written.len() - sheet])
    }
}

/// Opens a scenario's files, and remembers them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Data {
    folder: PathBuf,
    decimal: Option<Decimal>,
    pub(crate) shelf: Shelf,
    pub(crate) files: Vec<DataFile>,
    /// What was guessed or ignored in them.
    pub(crate) warnings: Vec<String>,
    /// One for each asset register.
    pub(crate) censuses: Vec<Census>,
    pub(crate) uncertain: Vec<UncertainInput>,
}

impl Data {
    pub(crate) fn of(scenario: &Table<'_>, shelf: &Shelf) -> Result<Self> {
        Ok(Self {
            folder: Path::new(scenario.field.span().source_name())
                .parent()
                .unwrap_or(Path::new(""))
                .into(),
            decimal: scenario.optional("decimal", Decimal::of)?,
            shelf: shelf.clone(),
            ..Self::default()
        })
    }

    /// What `read` makes of some files. It is called again only for another `key`, which must hold all that
    /// it depends on.
    pub(crate) fn shared<T: Any + Send + Sync>(
        &mut self,
        key: String,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Arc<T>> {
        self.kept(Sort::Large, key, read)
    }

    /// The same for a law's values.
    pub(super) fn shared_sample(
        &mut self,
        key: String,
        read: impl FnOnce(&mut Self) -> Result<Empirical>,
    ) -> Result<Arc<Empirical>> {
        self.kept(Sort::Sample, key, read)
    }

    /// That of the uncertain inputs, unless they are taken as they are written.
    pub(crate) fn draw(&self) -> Option<Key> {
        self.shelf.draw
    }

    fn kept<T: Any + Send + Sync>(
        &mut self,
        sort: Sort,
        key: String,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Arc<T>> {
        let key = format!("{} {key}", type_name::<T>());
        let (found, used) = self.shelf.reading(sort, key, || {
            let mut own = Self {
                folder: self.folder.clone(),
                decimal: self.decimal,
                shelf: self.shelf.clone(),
                ..Self::default()
            };
            let found = read(&mut own)?;
            // A shelf that held itself would never be freed.
            own.shelf = Shelf::default();
            Ok((Arc::new(found), own))
        })?;
        self.files.extend(used.files);
        self.warnings.extend(used.warnings);
        self.censuses.extend(used.censuses);
        Ok(found.downcast().expect("the key names the type"))
    }

    /// The sectors of `sectors = "FILE"`, or of `inventory`. `types` are the scenario's element types.
    pub(crate) fn sectors(
        &mut self,
        field: &Field<'_>,
        types: &[&str],
        around: &Surroundings,
    ) -> Result<Node> {
        let key = format!(
            "{:?}",
            (
                field.key,
                field.node().to_json(),
                types,
                self.decimal,
                around
            )
        );
        let sectors = self.shared(key, |data| inventory::read(field, types, around, data))?;
        Ok(Node::clone(&sectors))
    }

    pub(super) fn path_of(&self, written: &str) -> PathBuf {
        self.folder.join(written)
    }

    /// A file that need not be text. `span` is where the scenario names it.
    pub(super) fn bytes(&mut self, written: &str, span: &Span) -> Result<Arc<TableText>> {
        let text =
            Arc::new(TableText::undecoded(&self.path_of(written)).map_err(|error| error.at(span))?);
        self.files.push(DataFile {
            written: written.into(),
            text: Arc::clone(&text),
        });
        Ok(text)
    }

    /// A file that is no table.
    pub(crate) fn text(&mut self, file: &Field<'_>) -> Result<Span> {
        let text = self.open(file, &Known::default(), None)?;
        self.warnings.extend(text.warning.clone());
        text.whole()
    }

    fn open(
        &mut self,
        file: &Field<'_>,
        headings: &Known<'_>,
        mark: Option<Decimal>,
    ) -> Result<Arc<TableText>> {
        let path = self.path_of(file.text()?);
        let open = || TableText::open(&path, headings, mark).map(Arc::new);
        let text = self
            .shelf
            .text(format!("{:?}", (&path, headings, mark)), open);
        let text = text.map_err(|error| error.at(file.span()))?;
        self.files.push(DataFile {
            written: file.text()?.into(),
            text: Arc::clone(&text),
        });
        Ok(text)
    }

    pub(super) fn header(
        &mut self,
        file: &Field<'_>,
        roles: &[Role<'_>],
        mut mapping: Mapping,
    ) -> Result<Header> {
        mapping.decimal = mapping.decimal.or(self.decimal);
        let text = self.open(file, &mapping.headings(roles), mapping.decimal)?;
        Header::find(text, roles, mapping)
    }

    /// A table that has at least the first so many of these roles. `field` is its path, or the long
    /// form of that.
    pub(crate) fn table(
        &mut self,
        field: &Field<'_>,
        roles: &[Role<'_>],
        required: usize,
    ) -> Result<CsvTable> {
        let wording = Wording::Keys(format!(
            "beside `file` in {} = {{ file = ... }}",
            field.path()
        ));
        let (file, mapping) = match field.value() {
            Value::Table(_) => {
                let keys = field.table(&MAPPING_KEYS)?;
                (
                    keys.required("file", "\"table.csv\"")?,
                    Mapping::of_keys(&keys, wording)?,
                )
            }
            _ => (field.clone(), Mapping::new(wording)),
        };
        let mut table = CsvTable::new(self.header(&file, roles, mapping)?, roles)?;
        if let Some(missing) = roles[..required]
            .iter()
            .find(|role| table.column(role.name).is_none())
        {
            return Err(table.missing(&[missing.name]));
        }
        self.warnings.append(&mut table.warnings);
        Ok(table)
    }
}
