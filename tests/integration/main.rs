//! Tests through the library's public face and through the command, a module for each behaviour.

mod background;
mod bad_input;
mod checkpoints;
mod closed_forms;
mod commands;
mod corrective_rules;
mod costs;
mod decisions;
mod element_rules;
mod intervals;
mod manual;
mod metric_rules;
mod model_options;
mod mutations;
mod preventive_rules;
mod reference_cases;
mod reproducibility;
mod results_folder;
mod shards;
mod slurm;
mod stopping;
mod stored_formats;
mod strategies;
mod support;
mod traces;
mod warnings;
