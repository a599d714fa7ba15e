//! Modules, and the instances that are made of them.

use indexmap::IndexMap;

use super::arcs::places_named;
use super::values::expression;
use super::{BODY_KEYS, Body, Reader};
use crate::error::Result;
use crate::input::{Field, Table};
use crate::petri::language::{Colour, Meaning, Value};

const MOST_MODULES: usize = 10_000;
const DEEPEST: usize = 32;

/// The library's, then the scenario's own, which may replace them.
pub(super) fn modules<'a>(
    library: &Table<'a>,
    scenario: &Table<'a>,
) -> Result<IndexMap<&'a str, Table<'a>>> {
    let mut modules = IndexMap::new();
    for module in [
        library.named("modules", MOST_MODULES)?,
        scenario.named("modules", MOST_MODULES)?,
    ]
    .concat()
    {
        module.allow_only(&[&BODY_KEYS[..], &["ports"]].concat())?;
        modules.insert(module.field.key, module);
    }
    let own = scenario.named("modules", MOST_MODULES)?;
    Table::refuse_misspelt(&own, "module", "transitions")?;
    Ok(modules)
}

impl<'a> Reader<'a> {
    /// Makes the instances that a body holds, whose own names are already declared.
    pub(super) fn instantiate(&mut self, body: &Body<'a>, depth: usize) -> Result<()> {
        let instances = body.table.named("instances", super::MOST_NODES)?;
        Table::refuse_misspelt(&instances, "instance", "module")?;
        for table in &instances {
            table.allow_only(&["module", "copies", "ports", "constants"])?;
            if depth == DEEPEST {
                return Err(table
                    .field
                    .error(&format!("lies more than {DEEPEST} instances deep"))
                    .remedy("look for a module that holds an instance of itself"));
            }
            let mut each = Vec::new();
            for index in self.copies(body, table.get("copies"))? {
                self.add_node(&table.field)?;
                each.push(self.instance(body, index, table, depth)?);
            }
            let meaning = if table.get("copies").is_some() {
                Meaning::Copies(each.into())
            } else {
                each.remove(0)
            };
            self.names
                .declare(body.scope, table.field.key, table.field.key_span(), meaning)?;
        }
        self.bodies.push(body.clone());
        Ok(())
    }

    fn instance(
        &mut self,
        outer: &Body<'a>,
        index: Option<i64>,
        table: &Table<'a>,
        depth: usize,
    ) -> Result<Meaning> {
        let module = table
            .required("module", "\"block\"")?
            .one_of("module", self.modules.keys().copied())?;
        let inner = Body {
            table: self.modules[module].clone(),
            scope: self.names.open_scope(),
            prefix: outer.name_of(&table.field, index) + ".",
        };
        let mut given = IndexMap::new();
        if let Some(constants) = table.optional("constants", Field::open_table)? {
            constants.allow_only(&Vec::from_iter(
                inner.entries("constants")?.iter().map(|field| field.key),
            ))?;
            for field in constants.fields() {
                given.insert(
                    field.key,
                    self.constant_value(outer, index, &field)
                        .map_err(|error| inner.locate(error))?,
                );
            }
        }
        if let Some(index) = index {
            let number = Meaning::Constant(Value::Int(index), Colour::Int, None);
            self.names
                .declare(inner.scope, "index", table.field.key_span(), number)?;
        }
        self.connect(outer, index, table, &inner)
            .map_err(|error| inner.locate(error))?;
        self.declare(&inner, &given)?;
        self.instantiate(&inner, depth + 1)?;
        Ok(Meaning::Instance(inner.scope))
    }

    /// A port is another name for a place outside the instance, or for several.
    fn connect(
        &mut self,
        outer: &Body<'_>,
        index: Option<i64>,
        table: &Table<'_>,
        inner: &Body<'_>,
    ) -> Result<()> {
        let ports = inner
            .table
            .get("ports")
            .map_or(Vec::new(), |ports| ports.items());
        let names = ports.iter().map(Field::text).collect::<Result<Vec<_>>>()?;
        let Some(first) = names.first() else {
            return table.optional("ports", |ports| ports.table(&[])).map(drop);
        };
        let sockets = table
            .required("ports", &format!("{{ {first} = \"a_place\" }}"))?
            .table(&names)?;
        for (port, name) in ports.iter().zip(&names) {
            let socket = sockets.required(name, "\"a_place\"")?;
            let meaning = match socket.text() {
                Ok(text) => places_named(&mut self.checker(outer, index), text, socket.span())?,
                Err(_) => {
                    return Err(expression(&socket)?
                        .error("a port is joined to a place")
                        .remedy("give the place's name, in quotes"));
                }
            };
            self.names
                .declare(inner.scope, name, port.span(), meaning)?;
        }
        Ok(())
    }
}
