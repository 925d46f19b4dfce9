//! The macro file format.

use std::fmt::Write;
use std::path::PathBuf;

use crate::command::error::did_you_mean;
use crate::command::file::{File, Node, VERSION, invocation_fields, quote};
use crate::command::{Commands, Declaration, Invocation, Kind, Level, ParamSpec, Problem};

const MOST_PARAMS: usize = 32;

/// A macro, as its file has it.
#[derive(Default)]
pub(crate) struct Macro {
    pub file: String,
    title: Option<String>,
    help: Option<String>,
    pub params: Vec<ParamSpec>,
    /// Each invocation, with its line.
    pub steps: Vec<(Invocation, usize)>,
    pub warnings: Vec<Problem>,
}

fn placeholder(param: &ParamSpec) -> String {
    format!("${{{}}}", param.name())
}

impl Macro {
    /// Reads a macro. Leaving out a bad step would change what the rest do, so any error refuses
    /// the whole.
    pub fn read<'a>(
        commands: &Commands,
        file: &'a File<'a>,
        name: &str,
    ) -> Result<Self, Vec<Problem>> {
        let mut read = Self { file: name.to_owned(), ..Self::default() };
        if let Some(root) = file.root(&["title", "help", "params", "steps"]) {
            read.title = root.get("title").and_then(|node| node.text());
            read.help = root.get("help").and_then(|node| node.text());
            let params = params(commands, &root.list("params"));
            let later =
                |value: &str| params.iter().any(|(_, param)| value.contains(&placeholder(param)));
            for node in root.need("steps").map(|steps| steps.items()).unwrap_or_default() {
                let fields = node.fields().filter(|fields| fields.expect_only(&["run", "args"]));
                let Some(step) = fields.and_then(|fields| fields.invocation(commands, later))
                else {
                    continue;
                };
                let params = commands.declaration(step.id()).map_or(&[][..], Declaration::params);
                if let Some(missing) =
                    params.iter().find(|p| p.is_required() && step.arg(p.name()).is_none())
                {
                    node.error::<()>(format!(
                        "`{}` needs the argument `{}`",
                        step.id(),
                        missing.name()
                    ));
                }
                read.steps.push((step, node.position().0));
            }
            for (node, param) in params {
                let used = |(step, _): &(Invocation, usize)| {
                    step.args().any(|(_, v)| v.contains(&placeholder(&param)))
                };
                if !read.steps.iter().any(used) {
                    node.warn(format!(
                        "no step uses this parameter; write \"{}\" in an argument",
                        placeholder(&param)
                    ));
                }
                read.params.push(param);
            }
        }
        read.warnings = file.problems();
        if read.warnings.iter().any(|problem| problem.level == Level::Error) {
            Err(read.warnings)
        } else {
            Ok(read)
        }
    }

    pub fn title<'a>(&'a self, name: &'a str) -> &'a str {
        self.title.as_deref().unwrap_or(name)
    }

    pub fn declaration(&self, id: &str, name: &str) -> Declaration {
        let help =
            self.help.clone().unwrap_or_else(|| format!("Plays the macro in {}.", self.file));
        let declaration = Declaration::new(id, self.title(name), &help)
            .icon("play")
            .menu("Macros", 9)
            .alias("macro");
        self.params.iter().cloned().fold(declaration, Declaration::param)
    }

    /// A step with the values of the macro's parameters in place. Values are not searched again.
    pub fn fill(&self, step: &Invocation, values: &Invocation) -> Invocation {
        step.filled(|name| {
            let param = self.params.iter().find(|param| param.name() == name)?;
            values.arg(name).or(param.default()).map(str::to_owned)
        })
    }
}

fn params<'a>(commands: &Commands, nodes: &[Node<'a>]) -> Vec<(Node<'a>, ParamSpec)> {
    if let Some(first_too_many) = nodes.get(MOST_PARAMS) {
        first_too_many.error::<()>(format!("a macro has at most {MOST_PARAMS} parameters"));
    }
    let mut params: Vec<(Node<'a>, ParamSpec)> = Vec::new();
    for node in nodes.iter().take(MOST_PARAMS) {
        let Some(new) = param(commands, *node) else { continue };
        if params.iter().any(|(_, old)| old.name() == new.name()) {
            node.error::<()>(format!("there is a parameter `{}` already", new.name()));
        }
        params.push((*node, new));
    }
    params
}

fn param(commands: &Commands, node: Node<'_>) -> Option<ParamSpec> {
    let fields =
        node.fields().filter(|f| f.expect_only(&["name", "type", "help", "default", "choices"]))?;
    let name = fields.need("name")?.text()?;
    if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return node.error("a parameter's name is made of letters, digits and `_`");
    }
    let plain = [
        ParamSpec::new::<String>("", ""),
        ParamSpec::new::<f64>("", ""),
        ParamSpec::new::<bool>("", ""),
        ParamSpec::new::<PathBuf>("", ""),
    ];
    let declared = commands.declarations().flat_map(Declaration::params);
    let types: Vec<&ParamSpec> =
        plain.iter().chain(declared.filter(|p| matches!(p.kind, Kind::Custom(_)))).collect();
    let like = match fields.get("type") {
        None => &plain[0],
        Some(node) => match node.text()?.as_str() {
            "choice" => fields.need("choices").map(|_| &plain[0])?,
            wanted => {
                types.iter().copied().find(|param| param.kind.name() == wanted).or_else(|| {
                    let hint = did_you_mean(wanted, types.iter().map(|param| param.kind.name()));
                    node.error(format!("unknown type `{wanted}`{hint}"))
                })?
            }
        },
    };
    let help = fields.get("help").and_then(|node| node.text()).unwrap_or_default();
    let mut param = like.renamed(&name, &help);
    if let Some(choices) = fields.get("choices") {
        param.kind = Kind::Choice(choices.items().iter().filter_map(Node::text).collect());
    }
    if let Some(node) = fields.get("default") {
        let default = node.text()?;
        if !matches!(param.kind, Kind::Custom(_))
            && let Err(cause) = param.validate(&default, &commands.route_from(commands.root()))
        {
            return node.error(cause);
        }
        param.default = Some(default);
    }
    Some(param)
}

/// The text of a macro file with these steps.
pub(super) fn write(commands: &Commands, title: &str, steps: &[Invocation]) -> String {
    let mut text =
        format!("(\n    version: {VERSION},\n    title: {},\n    steps: [\n", quote(title));
    for step in steps {
        let _ = writeln!(text, "        ({}),", invocation_fields(commands, step));
    }
    text + "    ],\n)\n"
}
