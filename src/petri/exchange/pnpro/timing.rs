//! When GreatSPN's transitions fire.

use indexmap::{IndexMap, IndexSet};

use super::corrections::{WEIGHT_ZERO, WHOLE_RATE};
use super::syntax::{Form, parse};
use super::translate::{Numbers, Translator};
use super::{density, unsupported};
use crate::error::Result;
use crate::petri::exchange::document::Keys;
use crate::petri::exchange::xml::{Element, Text};
use crate::petri::read::UNSET;

/// What a transition's timing depends on, outside the transition itself.
pub(super) struct Context {
    /// Storm writes a weight of 0 for one that it does not have.
    is_from_storm: bool,
    /// The input places of each transition that has any.
    inputs: IndexMap<String, Vec<String>>,
    /// The input places of the immediate transitions whose weight is not 0.
    weighed: IndexSet<String>,
}

impl Context {
    pub(super) fn of(project: Element<'_>, net: Element<'_>) -> Self {
        let text = |element: Element<'_>, name| element.attribute(name).map(|found| found.text);
        let mut inputs: IndexMap<String, Vec<String>> = IndexMap::new();
        for arc in super::within(net, "edges") {
            let kind = text(arc, "kind").or_else(|| text(arc, "type"));
            if let (Some("INPUT"), Some(transition)) = (kind.as_deref(), text(arc, "head")) {
                inputs
                    .entry(transition)
                    .or_default()
                    .extend(text(arc, "tail"));
            }
        }
        let weighed = super::within(net, "nodes")
            .filter(|&node| text(node, "type").as_deref() == Some("IMM"))
            .filter(|node| {
                !node
                    .attribute("weight")
                    .is_some_and(|weight| is_zero(&weight))
            })
            .filter_map(|node| inputs.get(&text(node, "name")?))
            .flatten()
            .cloned()
            .collect();
        Self {
            is_from_storm: text(project, "name").as_deref() == Some("storm-export"),
            inputs,
            weighed,
        }
    }

    pub(super) fn timing(
        &self,
        transition: Element<'_>,
        translator: &mut Translator<'_>,
    ) -> Result<Keys> {
        let kind = transition.required("type")?;
        let inputs = self
            .inputs
            .get(&transition.required("name")?.text)
            .map_or(&[][..], Vec::as_slice);
        let servers = transition.attribute("nservers");
        if let ("DET" | "GEN", Some(servers)) = (kind.text.as_str(), servers)
            && servers.text != "1"
        {
            translator.remarks.warn(
                &servers.span,
                "`nservers` is left out where a delay is not exponential",
                "For more than one server, use --set transitions.NAME.servers=2",
            );
        }
        match kind.text.as_str() {
            "IMM" => {
                let mut keys = Keys::new();
                if let Some(written) = transition.attribute("weight") {
                    keys.extend(
                        self.weight(&written, inputs, translator)?
                            .map(|weight| ("weight", weight)),
                    );
                }
                if let Some(priority) = transition.attribute("priority") {
                    keys.push(("priority", translator.count(&priority)?));
                }
                Ok(keys)
            }
            "EXP" => {
                // Early versions of Storm wrote the rate where GreatSPN does not look for it.
                let default = kind.with(if self.is_from_storm { UNSET } else { "1" });
                let written = transition.attribute("delay");
                let rate = written.as_ref().map_or(Ok(default), |rate| {
                    translator.expression(rate, Numbers::Reals)
                })?;
                let mut servers = match transition.attribute("nservers") {
                    Some(count)
                        if !["infinite", "inf"].contains(&count.text.to_lowercase().as_str()) =>
                    {
                        translator.count(&count)?
                    }
                    _ => kind.with("infinite"),
                };
                // Without an input place, only one server is ever at work.
                if servers.text != "1"
                    && !inputs.is_empty()
                    && written.is_some_and(|rate| is_whole(&rate, translator))
                {
                    servers = servers.with("1");
                }
                Ok(vec![("rate", rate), ("servers", servers)])
            }
            "DET" => Ok(vec![(
                "delay",
                translator.expression(&transition.required("delay")?, Numbers::Reals)?,
            )]),
            "GEN" => Ok(vec![(
                "delay",
                density::delay(&transition.required("delay")?, translator),
            )]),
            other => Err(unsupported(
                transition,
                &format!("a transition of type {other}"),
            )),
        }
    }

    fn weight(
        &self,
        written: &Text,
        inputs: &[String],
        translator: &mut Translator<'_>,
    ) -> Result<Option<Text>> {
        if !is_zero(written) {
            return translator.expression(written, Numbers::Reals).map(Some);
        }
        if !self.is_from_storm {
            translator.remarks.correct(WEIGHT_ZERO);
            translator.remarks.warn(
                &written.span,
                "a transition of weight 0 never fires, as in GreatSPN",
                "If 0 stands for no weight, as in Storm, give one with --set transitions.NAME.weight=1",
            );
            return Ok(Some(written.clone()));
        }
        // Against a rival that has a weight, any number would be a guess.
        if inputs.iter().any(|place| self.weighed.contains(place)) {
            return Ok(Some(written.with(UNSET)));
        }
        translator.remarks.warn(
            &written.span,
            "Storm writes a weight of 0 for a choice that it leaves open, and this is taken as 1",
            "To favour a transition, give its weight with --set transitions.NAME.weight=2",
        );
        Ok(None)
    }
}

fn is_zero(weight: &Text) -> bool {
    weight.text.parse() == Ok(0.0)
}

/// Whether a rate is that of all the servers together, and not of each.
fn is_whole(rate: &Text, translator: &mut Translator<'_>) -> bool {
    let Ok(term) = parse(&rate.text) else {
        return false;
    };
    if translator.names.depends_on_marking(&term) {
        translator.remarks.correct(WHOLE_RATE);
        return true;
    }
    if !matches!(term.form, Form::Number(_) | Form::Name(_)) {
        translator.remarks.warn(
            &rate.span,
            "this formula is taken as the rate of each server, but GreatSPN's solvers give it one server alone",
            "To match them, use --set transitions.NAME.servers=1; to keep it, make the formula a constant",
        );
    }
    false
}
