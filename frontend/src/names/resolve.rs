//! Walks the tree with the scopes in hand, and binds each name.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::recursion::Mentions;
use super::unknown;
use super::{Declaration, Names, Variable, VariableId};
use crate::diagnostic::{Code, Diagnostic, MAX_DIAGNOSTICS, quoted};
use crate::source::{FileId, Span};
use crate::syntax::{
    Block, BlockId, Damage, Expression, ExpressionKind, File, FunctionId, NameId, Statement, StatementKind, Tree,
};

/// Resolves every name, and reports all that can be told from names alone.
pub(crate) fn resolve(
    tree: &Tree,
    text_function: Option<FunctionId>,
    damage: &Damage,
    diagnostics: &mut Vec<Diagnostic>,
) -> Names {
    let mut resolver = Resolver {
        tree,
        damage,
        names: Names::default(),
        prelude: FxHashMap::default(),
        globals: FxHashMap::default(),
        locals: FxHashMap::default(),
        scope: Vec::new(),
        functions: Vec::new(),
        entered: 0,
        last_captured: SecondaryMap::new(),
        mentions: Mentions::default(),
        unknown: FxHashSet::default(),
        errors: Vec::new(),
    };
    let (prelude, user) = tree.files.split_at(1);
    resolver.files(prelude);
    if let Some(function) = text_function {
        resolver.function(function);
    }
    resolver.prelude = std::mem::take(&mut resolver.globals);
    resolver.prelude.retain(|name, _| !name.starts_with('_'));
    resolver.files(user);

    let Resolver { mut names, globals, mentions, mut errors, .. } = resolver;
    names.main = globals.get("Main").copied();
    if names.main.is_none() {
        let file = user.iter().map(|file| file.id).min().unwrap_or(FileId::PRELUDE);
        errors.extend(unknown::no_main(tree, &names, file, damage));
    }
    errors.extend(mentions.cycles(tree, &names));
    if !damage.structural {
        diagnostics.append(&mut errors);
    }
    names
}

struct Resolver<'a> {
    tree: &'a Tree,
    damage: &'a Damage,
    names: Names,
    /// What the prelude offers to the user's files.
    prelude: FxHashMap<&'a str, VariableId>,
    globals: FxHashMap<&'a str, VariableId>,
    /// The visible variables of the functions that are open.
    locals: FxHashMap<&'a str, VariableId>,
    /// Their names in order of declaration, each with the variable that it collided with.
    scope: Vec<(&'a str, Option<VariableId>)>,
    functions: Vec<OpenFunction>,
    /// How many functions have been entered so far.
    entered: u32,
    /// The value of `entered` when each variable was last captured.
    last_captured: SecondaryMap<VariableId, u32>,
    mentions: Mentions,
    /// The unknown names that have been reported in this top-level item.
    unknown: FxHashSet<&'a str>,
    errors: Vec<Diagnostic>,
}

struct OpenFunction {
    id: FunctionId,
    /// The value of `entered` just after it was entered.
    ordinal: u32,
    open_loops: u32,
}

impl<'a> Resolver<'a> {
    /// Resolves files that share their globals.
    fn files(&mut self, files: &'a [File]) {
        let items = || files.iter().flat_map(|file| &file.items);
        for item in items() {
            if let StatementKind::Var(name, _) = item.kind {
                match self.globals.get(self.text(name)) {
                    Some(&earlier) => {
                        self.collide(name, Declaration::Var, earlier);
                        self.names.bindings[name] = Some(earlier);
                    }
                    None => self.declare_global(name, Declaration::Var),
                }
            }
        }
        for item in items() {
            if let StatementKind::Assign(name, _) = item.kind
                && !self.globals.contains_key(self.text(name))
            {
                self.declare_global(name, Declaration::Implicit);
            }
        }
        for item in items() {
            self.unknown.clear();
            self.statement(item);
        }
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.tree.functions[id];
        if let Some(outer) = self.functions.last() {
            self.mentions.nest(outer.id, id);
        }
        self.entered += 1;
        self.functions.push(OpenFunction { id, ordinal: self.entered, open_loops: 0 });
        let outside = self.scope.len();
        for &parameter in &function.parameters {
            self.declare_local(parameter, Declaration::Parameter);
        }
        self.declare_implicit(&function.body, function.body.id, &mut FxHashMap::default());
        self.block(&function.body);
        self.leave_scope(outside);
        self.functions.pop();
        self.names.captures[id].sort_unstable();
    }

    /// Declares, for the whole function, each name that a block assigns with no right to an existing variable.
    /// `vars` counts the `var` declarations of each name in this function's blocks around it.
    fn declare_implicit(&mut self, block: &Block, body: BlockId, vars: &mut FxHashMap<&'a str, u32>) {
        for name in var_names(block) {
            *vars.entry(self.text(name)).or_default() += 1;
        }
        for statement in &block.statements {
            match &statement.kind {
                &StatementKind::Assign(name, _) => {
                    let text = self.text(name);
                    if vars.get(text).is_none_or(|&count| count == 0) && !self.may_assign(text) {
                        let variable = self.declare_local(name, Declaration::Implicit);
                        self.names.locals[body].push(variable);
                    }
                }
                StatementKind::Do(inner) | StatementKind::Parallel(inner) => self.declare_implicit(inner, body, vars),
                StatementKind::Loop(inner) => self.declare_implicit(&inner.body, body, vars),
                _ => {}
            }
        }
        for name in var_names(block) {
            *vars.entry(self.text(name)).or_default() -= 1;
        }
    }

    fn may_assign(&self, text: &str) -> bool {
        self.locals.get(text).or_else(|| self.globals.get(text)).is_some_and(|&variable| {
            let variable = &self.names.variables[variable];
            variable.declaration == Declaration::Var || variable.owner == self.owner()
        })
    }

    fn block(&mut self, block: &Block) {
        let outside = self.scope.len();
        for name in var_names(block) {
            let variable = self.declare_local(name, Declaration::Var);
            self.names.locals[block.id].push(variable);
        }
        for statement in &block.statements {
            self.statement(statement);
        }
        self.leave_scope(outside);
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Var(_, None) | StatementKind::Return(None) => {}
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => {
                let variable = self.names.bindings[*name].or_else(|| self.bind(*name));
                if let (Some(variable), ExpressionKind::Function(function)) = (variable, &value.ungrouped().kind) {
                    self.mentions.assign(variable, *function);
                }
                self.expression(value);
            }
            StatementKind::Do(block) | StatementKind::Parallel(block) => self.block(block),
            StatementKind::Loop(repetition) => {
                if let Some((watch, count)) = &repetition.until {
                    self.expression(watch);
                    self.expression(count);
                }
                self.count_loop(1);
                self.block(&repetition.body);
                self.count_loop(-1);
            }
            StatementKind::Break => self.check_in_loop("break", statement.span),
            StatementKind::Continue => self.check_in_loop("continue", statement.span),
            StatementKind::Return(Some(value)) | StatementKind::Expression(value) => self.expression(value),
        }
    }

    fn expression(&mut self, expression: &Expression) {
        match expression.kind {
            ExpressionKind::Name(name) => self.read(name),
            ExpressionKind::Function(function) if self.tree.is_text(function) => {}
            ExpressionKind::Function(function) => self.function(function),
            _ => expression.operands().for_each(|operand| self.expression(operand)),
        }
    }

    fn read(&mut self, name: NameId) {
        let text = self.text(name);
        if let Some(variable) = self.bind(name) {
            if let Some(function) = self.owner() {
                self.mentions.read(function, variable, name);
            }
        } else if self.errors.len() <= MAX_DIAGNOSTICS
            && !self.damage.skipped_names.contains(text)
            && self.unknown.insert(text)
        {
            let locals = self.scope.iter().rev().map(|&(local, _)| local);
            let visible = locals.chain(self.globals.keys().copied()).chain(self.prelude.keys().copied());
            self.errors.push(unknown::name(self.tree, &self.names, name, visible));
        }
    }

    /// Binds a name to the nearest visible variable.
    fn bind(&mut self, name: NameId) -> Option<VariableId> {
        let text = self.text(name);
        let variable = *[&self.locals, &self.globals, &self.prelude].iter().find_map(|scope| scope.get(text))?;
        self.names.bindings[name] = Some(variable);
        if let Some(owner) = self.names.variables[variable].owner {
            // A function that was already open at the variable's last mention has it, and so have those around it.
            let last = std::mem::replace(&mut self.last_captured[variable], self.entered);
            for function in self.functions.iter().rev().take_while(|open| open.id != owner && open.ordinal > last) {
                self.names.captures[function.id].push(variable);
            }
        }
        Some(variable)
    }

    fn declare_global(&mut self, name: NameId, declaration: Declaration) {
        let variable = self.new_variable(name, declaration);
        self.globals.insert(self.text(name), variable);
    }

    fn declare_local(&mut self, name: NameId, declaration: Declaration) -> VariableId {
        let variable = self.new_variable(name, declaration);
        let hidden = self.locals.insert(self.text(name), variable);
        self.scope.push((self.text(name), hidden));
        if let Some(hidden) = hidden {
            self.collide(name, declaration, hidden);
        }
        variable
    }

    fn new_variable(&mut self, name: NameId, declaration: Declaration) -> VariableId {
        let variable = self.names.variables.push(Variable { name, declaration, owner: self.owner() });
        self.names.bindings[name] = Some(variable);
        variable
    }

    fn leave_scope(&mut self, outside: usize) {
        for (text, hidden) in self.scope.drain(outside..).rev() {
            match hidden {
                Some(hidden) => self.locals.insert(text, hidden),
                None => self.locals.remove(text),
            };
        }
    }

    fn collide(&mut self, name: NameId, declaration: Declaration, visible: VariableId) {
        if self.errors.len() > MAX_DIAGNOSTICS {
            return;
        }
        let visible = &self.names.variables[visible];
        let (text, other) = (quoted(self.text(name)), self.tree.names[visible.name].span);
        let error =
            Diagnostic::error(Code::NameCollision, self.tree.names[name].span, format!("{text} is declared twice"));
        let error = match visible.declaration {
            Declaration::Parameter => error.related(other, "it is already a parameter here"),
            Declaration::Var => error.related(other, "it is already declared here"),
            Declaration::Implicit => error.related(other, "this assignment declares it for the whole function"),
        };
        self.errors.push(match declaration {
            Declaration::Implicit => error.label("in an inner function, this declares it again").help(
                "a variable is assigned once: for a number that changes, make `b = box(0)` outside, and use `get(b)` \
                 and `set(b, ...)` here; for a new variable, choose another name",
            ),
            _ if visible.owner.is_none() => error.label("declared again here").help("remove one, or rename it"),
            _ => {
                let reason = match self.text(name) {
                    "_" => "`_` is a name like any other, and only a global may be shadowed",
                    _ => "only a global may be shadowed",
                };
                let help = format!("{reason}; call this one {}, say", quoted(&self.free_name(self.text(name))));
                error.label("declared again here").help(help)
            }
        });
    }

    /// A name like this one that is not visible, and differs for each further collision inside this one.
    fn free_name(&self, text: &str) -> String {
        let collisions = self.scope.iter().filter(|&&(declared, _)| declared == text).count();
        let mut free =
            (2..).map(|number| format!("{text}{number}")).filter(|name| !self.locals.contains_key(name.as_str()));
        free.nth(collisions.saturating_sub(2)).expect("only so many names are taken")
    }

    fn count_loop(&mut self, change: i32) {
        if let Some(function) = self.functions.last_mut() {
            function.open_loops = function.open_loops.saturating_add_signed(change);
        }
    }

    fn check_in_loop(&mut self, keyword: &str, span: Span) {
        let Some((function, outer)) = self.functions.split_last() else { return };
        if function.open_loops > 0 || self.errors.len() > MAX_DIAGNOSTICS {
            return;
        }
        let error = Diagnostic::error(Code::OutsideLoop, span, format!("`{keyword}` is not inside a loop"));
        self.errors.push(if outer.iter().any(|function| function.open_loops > 0) {
            let literal = self.tree.functions[function.id].span;
            error
                .label("it cannot reach a loop outside its function")
                .related(literal.before(), "the function starts here")
                .help("let the loop test its own condition, as `while(() { return c }, () { ... })` does")
        } else {
            // An inner function is most likely the body of a `times` or a `while`.
            let help = if outer.is_empty() {
                "to leave a function, write `return 0`"
            } else {
                "`return` ends only this body, not a prelude loop that calls it; to stop early, use `while` with a \
                 test, or `repeat` with `forsplits (watch, c) { return ... }`"
            };
            error.label("no `repeat` or `forsplits` is around it").help(help)
        });
    }

    fn owner(&self) -> Option<FunctionId> {
        self.functions.last().map(|function| function.id)
    }

    fn text(&self, name: NameId) -> &'a str {
        &self.tree.names[name].text
    }
}

/// The names that a block itself declares with `var`.
fn var_names(block: &Block) -> impl Iterator<Item = NameId> {
    block.statements.iter().filter_map(|statement| match statement.kind {
        StatementKind::Var(name, _) => Some(name),
        _ => None,
    })
}
