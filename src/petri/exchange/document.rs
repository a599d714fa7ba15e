//! The scenario that an imported net is turned into.

use indexmap::IndexMap;

use super::xml::Text;
use crate::error::Result;
use crate::input::{Node, Span, Value};

/// Keys with their values, for a place, a transition or the net as a whole.
pub(super) type Keys = Vec<(&'static str, Text)>;

pub(super) struct Document {
    span: Span,
    keys: Keys,
    constants: IndexMap<String, (Span, Text)>,
    places: IndexMap<String, (Span, Keys)>,
    transitions: IndexMap<String, (Span, Keys)>,
    measures: IndexMap<String, (Span, Node)>,
    /// For each transition, its arcs: their key, their place and their weight.
    arcs: IndexMap<String, Vec<(&'static str, Text, Text)>>,
}

impl Document {
    pub(super) fn new(span: Span) -> Self {
        let fixed = |text: &str| Text {
            text: text.into(),
            span: span.clone(),
        };
        let keys = vec![("format", fixed("1")), ("kind", fixed("petri"))];
        Self {
            keys,
            span,
            constants: IndexMap::new(),
            places: IndexMap::new(),
            transitions: IndexMap::new(),
            measures: IndexMap::new(),
            arcs: IndexMap::new(),
        }
    }

    pub(super) fn set(&mut self, key: &'static str, value: Text) {
        self.keys.push((key, value));
    }

    pub(super) fn constant(&mut self, name: Text, value: Text) -> Result<()> {
        add(&mut self.constants, name, value)
    }

    pub(super) fn place(&mut self, name: Text, keys: Keys) -> Result<()> {
        add(&mut self.places, name, keys)
    }

    pub(super) fn transition(&mut self, name: Text, keys: Keys) -> Result<()> {
        add(&mut self.transitions, name, keys)
    }

    /// It has a value in each marking, or a reward for each firing of some transitions, or both.
    pub(super) fn measure(
        &mut self,
        name: Text,
        value: Option<Text>,
        per_firing: Vec<(String, Text)>,
    ) -> Result<()> {
        let span = &name.span;
        let measure = match value {
            Some(value) if per_firing.is_empty() => node(value),
            value => {
                let mut rewards = table(span, Keys::new());
                for (transition, reward) in per_firing {
                    rewards.insert(&transition, span, node(reward));
                }
                let mut measure = table(span, Keys::from_iter(value.map(|value| ("value", value))));
                measure.insert("per_firing", span, rewards);
                measure
            }
        };
        add(&mut self.measures, name, measure)
    }

    /// `key` is `from`, `to`, `read` or `inhibit`. Arcs that repeat one another add up.
    pub(super) fn arc(
        &mut self,
        transition: &Text,
        key: &'static str,
        place: Text,
        weight: Text,
    ) -> Result<()> {
        for (end, noun, exists) in [
            (
                transition,
                "transition",
                self.transitions.contains_key(&transition.text),
            ),
            (&place, "place", self.places.contains_key(&place.text)),
        ] {
            if !exists {
                return Err(end
                    .error(format!(
                        "this arc needs `{}` to be a {noun}, and there is no such {noun}",
                        end.text
                    ))
                    .remedy("an arc joins a place and a transition; check its ends and its kind"));
            }
        }
        self.arcs
            .entry(transition.text.clone())
            .or_default()
            .push((key, place, weight));
        Ok(())
    }

    pub(super) fn finish(mut self) -> Node {
        let mut root = table(&self.span, self.keys);
        let [mut constants, mut places, mut transitions] =
            [(); 3].map(|()| table(&self.span, Keys::new()));
        for (name, (span, value)) in self.constants {
            constants.insert(&name, &span, node(value));
        }
        for (name, (span, keys)) in self.places {
            places.insert(&name, &span, table(&span, keys));
        }
        for (name, (span, keys)) in self.transitions {
            let mut transition = table(&span, keys);
            let arcs = self.arcs.swap_remove(&name).unwrap_or_default();
            for key in ["from", "read", "inhibit", "to"] {
                let mut weights: IndexMap<&str, (&Span, Vec<Node>)> = IndexMap::new();
                for (_, place, weight) in arcs.iter().filter(|arc| arc.0 == key) {
                    weights
                        .entry(&place.text)
                        .or_insert((&place.span, Vec::new()))
                        .1
                        .push(node(weight.clone()));
                }
                let mut side = table(&span, Keys::new());
                for (place, (at, mut terms)) in
                    weights.iter().map(|(place, entry)| (place, entry.clone()))
                {
                    side.insert(
                        place,
                        at,
                        if terms.len() == 1 {
                            terms.remove(0)
                        } else {
                            Node::new(Value::Array(terms.into()), at.clone())
                        },
                    );
                }
                if !weights.is_empty() {
                    transition.insert(key, &span, side);
                }
            }
            transitions.insert(&name, &span, transition);
        }
        for (key, part) in [
            ("constants", constants),
            ("places", places),
            ("transitions", transitions),
        ] {
            root.insert(key, &self.span, part);
        }
        if !self.measures.is_empty() {
            let mut measures = table(&self.span, Keys::new());
            for (name, (span, measure)) in self.measures {
                measures.insert(&name, &span, measure);
            }
            root.insert("measures", &self.span, measures);
        }
        root
    }
}

fn add<T>(named: &mut IndexMap<String, (Span, T)>, name: Text, value: T) -> Result<()> {
    match named.insert(name.text.clone(), (name.span.clone(), value)) {
        Some((earlier, _)) => Err(name
            .error(format!("`{}` is given twice", name.text))
            .at(&earlier)
            .remedy("rename one of the two")),
        None => Ok(()),
    }
}

fn table(span: &Span, keys: Keys) -> Node {
    let mut table = Node::new(Value::table(IndexMap::new()), span.clone());
    for (key, value) in keys {
        let span = value.span.clone();
        table.insert(
            key,
            &span,
            if key == "name" {
                Node::new(Value::Text(value.text), value.span)
            } else {
                node(value)
            },
        );
    }
    table
}

/// A number or a truth if it is one, and otherwise an expression.
fn node(Text { text, span }: Text) -> Node {
    let value = match (text.parse::<f64>(), text.parse()) {
        (Ok(number), _) if number.fract() == 0.0 && number.abs() < 1e15 => {
            Value::Integer(number as i128)
        }
        (Ok(number), _) if number.is_finite() => Value::Float(number),
        (_, Ok(truth)) => Value::Boolean(truth),
        _ => Value::Text(text),
    };
    Node::new(value, span)
}
