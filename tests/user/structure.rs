//! The shape of the source: its layers, no circles of imports, and the length of its lines.

use crate::desk::project;
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use proc_macro2::{Spacing, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, ItemMod, ItemUse, UseTree, Visibility};

const LONGEST_LINE: usize = 100;

/// The segments of a path. A module is known by its path from the crate's root.
type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    file: String,
    /// In the order of their `mod` lines.
    children: Vec<String>,
    items: BTreeSet<String>,
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Segments>,
    globs: Vec<Segments>,
    /// The paths in its code and in its private `use` lines.
    imports: BTreeSet<Segments>,
    exports: BTreeSet<Segments>,
}

/// Every module but the tests.
struct Crate(BTreeMap<Segments, Module>);

/// Gives the text of a file under `src`, if there is one.
type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

fn joined(path: &[String], name: impl ToString) -> Segments {
    [path, &[name.to_string()]].concat()
}

fn is_test(attributes: &[Attribute]) -> bool {
    let mut conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    conditions.any(|cfg| cfg.parse_args::<syn::Ident>().is_ok_and(|name| name == "test"))
}

/// The attributes of an item, and the name that it defines.
fn heading(item: &Item) -> (&[Attribute], Option<&syn::Ident>) {
    match item {
        Item::Const(item) => (&item.attrs, Some(&item.ident)),
        Item::Enum(item) => (&item.attrs, Some(&item.ident)),
        Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
        Item::Impl(item) => (&item.attrs, None),
        Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
        Item::Mod(item) => (&item.attrs, None),
        Item::Static(item) => (&item.attrs, Some(&item.ident)),
        Item::Struct(item) => (&item.attrs, Some(&item.ident)),
        Item::Trait(item) => (&item.attrs, Some(&item.ident)),
        Item::Type(item) => (&item.attrs, Some(&item.ident)),
        Item::Use(item) => (&item.attrs, None),
        _ => (&[], None),
    }
}

impl Module {
    fn declares(&self, name: &String) -> bool {
        self.items.contains(name) || self.aliases.contains_key(name) || self.children.contains(name)
    }

    /// Notes the names that `tree` brings in, and gives their paths.
    fn bind(&mut self, prefix: &[String], tree: &UseTree) -> Vec<Segments> {
        let (original, rename) = match tree {
            UseTree::Path(path) => return self.bind(&joined(prefix, &path.ident), &path.tree),
            UseTree::Group(group) => {
                return group.items.iter().flat_map(|tree| self.bind(prefix, tree)).collect();
            }
            UseTree::Glob(_) => {
                self.globs.push(prefix.to_vec());
                return vec![prefix.to_vec()];
            }
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
        };
        let path = if original == "self" { prefix.to_vec() } else { joined(prefix, original) };
        self.aliases.extend(rename.or(path.last().cloned()).map(|name| (name, path.clone())));
        vec![path]
    }

    /// `syn` leaves a macro's arguments as tokens, so their paths are found by the `::`.
    fn scan(&mut self, tokens: TokenStream) {
        let mut path = Segments::new();
        let mut tokens = tokens.into_iter();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Ident(name) => path = vec![name.to_string()],
                TokenTree::Punct(colon)
                    if colon.as_char() == ':' && colon.spacing() == Spacing::Joint =>
                {
                    if let Some(TokenTree::Ident(name)) = tokens.nth(1) {
                        self.imports.remove(&path);
                        path.push(name.to_string());
                        self.imports.insert(path.clone());
                    }
                }
                TokenTree::Group(group) => self.scan(group.stream()),
                _ => path.clear(),
            }
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        let (attributes, name) = heading(item);
        if !is_test(attributes) {
            self.items.extend(name.map(ToString::to_string));
            visit::visit_item(self, item);
        }
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        self.children.push(item.ident.to_string());
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        let paths = self.bind(&[], &item.tree);
        match item.vis {
            Visibility::Inherited => self.imports.extend(paths),
            _ => self.exports.extend(paths),
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.imports.insert(path.segments.iter().map(|part| part.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone());
    }
}

impl Crate {
    fn premise() -> Crate {
        Crate::read(&|file| std::fs::read_to_string(project("src").join(file)).ok())
    }

    fn read(files: Files) -> Crate {
        let mut modules = Crate(BTreeMap::new());
        modules.add_file(&[], &["lib.rs".into()], files);
        modules
    }

    fn add_file(&mut self, path: &[String], candidates: &[String], files: Files) {
        let found = candidates.iter().find_map(|file| Some((file, files(file)?)));
        let (file, text) = found.unwrap_or_else(|| panic!("there is none of {candidates:?}"));
        let syntax = syn::parse_file(&text).unwrap_or_else(|error| panic!("{file}: {error}"));
        self.add(path, file, &syntax.items, files);
    }

    fn add(&mut self, path: &[String], file: &str, items: &[Item], files: Files) {
        let mut module = Module { file: file.into(), ..Module::default() };
        items.iter().for_each(|item| module.visit_item(item));
        self.0.insert(path.to_vec(), module);
        for item in items {
            let Item::Mod(child) = item else { continue };
            let path = joined(path, &child.ident);
            let candidates = [".rs", "/mod.rs"].map(|ending| path.join("/") + ending);
            match &child.content {
                _ if is_test(&child.attrs) => {}
                Some((_, items)) => self.add(&path, file, items, files),
                None => self.add_file(&path, &candidates, files),
            }
        }
    }

    /// Follows `path` from the module `at`, through re-exports, to the module that defines the
    /// item. `None` if the path names a module. Every module on the way is added to `trail`.
    fn resolve(
        &self,
        at: &[String],
        path: &[String],
        trail: &mut Vec<Segments>,
    ) -> Option<&Module> {
        trail.push(at.to_vec());
        let module = self.0.get(at)?;
        let (name, rest) = path.split_first()?;
        let is_child = module.children.contains(name);
        // `use which::which` names another crate, and not itself.
        let alias = module.aliases.get(name).filter(|alias| is_child || alias[0] != *name);
        match (name.as_str(), alias) {
            ("crate", _) => self.resolve(&[], rest, trail),
            ("self", _) => self.resolve(at, rest, trail),
            ("super", _) => self.resolve(at.split_last()?.1, rest, trail),
            // A function may have the name of its module.
            _ if is_child && !rest.is_empty() => self.resolve(&joined(at, name), rest, trail),
            _ if module.items.contains(name) => Some(module),
            (_, Some(alias)) => self.resolve(at, &[alias, rest].concat(), trail),
            _ if is_child => self.resolve(&joined(at, name), rest, trail),
            _ => match self.glob_with(at, name) {
                Some(source) => self.resolve(&source, path, trail),
                None => Some(module),
            },
        }
    }

    /// The module from which a `*` brings `name` into the module `at`.
    fn glob_with(&self, at: &[String], name: &String) -> Option<Segments> {
        let module = &self.0[at];
        let is_ours = |first: &String| {
            ["crate", "self", "super"].contains(&first.as_str()) || module.children.contains(first)
        };
        module.globs.iter().filter(|glob| is_ours(&glob[0])).find_map(|glob| {
            let mut trail = Vec::new();
            let is_module = self.resolve(at, glob, &mut trail).is_none();
            trail.pop().filter(|source| is_module && self.0[source].declares(name))
        })
    }

    /// Each path by which a top-level module reaches one that is declared after it.
    fn upward_imports(&self) -> BTreeSet<String> {
        let layers = &self.0[&Segments::new()].children;
        let layer = |path: &Segments| layers.iter().position(|layer| Some(layer) == path.first());
        let mut offenders = BTreeSet::new();
        for (at, module) in self.0.iter().filter(|(at, _)| !at.is_empty()) {
            for path in module.imports.union(&module.exports) {
                let mut trail = Vec::new();
                self.resolve(at, path, &mut trail);
                if trail.iter().any(|passed| layer(passed) > layer(at)) {
                    offenders.insert(format!("{}: {}", module.file, path.join("::")));
                }
            }
        }
        offenders
    }

    /// For each file and each other file that it imports from, the names by which it does.
    fn imports(&self) -> BTreeMap<(&str, &str), BTreeSet<&str>> {
        let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
        for (at, module) in &self.0 {
            for path in &module.imports {
                let source = self.resolve(at, path, &mut Vec::new());
                if let Some(source) = source.filter(|source| source.file != module.file) {
                    let names = imports.entry((&*module.file, &*source.file)).or_default();
                    names.extend(path.last().map(String::as_str));
                }
            }
        }
        imports
    }

    /// Each group of files that reach one another, as the imports within it.
    fn circles(&self) -> Vec<Vec<String>> {
        let imports = self.imports();
        let mut graph = DiGraph::<&str, ()>::new();
        let files: BTreeSet<_> = self.0.values().map(|module| &*module.file).collect();
        let nodes: BTreeMap<_, _> =
            files.iter().map(|&file| (file, graph.add_node(file))).collect();
        graph.extend_with_edges(imports.keys().map(|(from, to)| (nodes[from], nodes[to])));
        let groups = tarjan_scc(&graph).into_iter().filter(|group| group.len() > 1);
        let circles = groups.map(|group| {
            let has = |file: &str| group.contains(&nodes[file]);
            let within = imports.iter().filter(|((from, to), _)| has(from) && has(to));
            within.map(|((from, to), names)| format!("{from} -> {to} {names:?}")).collect()
        });
        circles.collect()
    }
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => vec![path.into()],
        Err(_) => Vec::new(),
    }
}

#[track_caller]
fn assert_none(what: &str, offenders: impl IntoIterator<Item = String>) {
    let offenders: Vec<_> = offenders.into_iter().collect();
    assert!(offenders.is_empty(), "{what}:\n{}", offenders.join("\n"));
}

#[test]
fn a_folder_imports_only_from_those_before_it() {
    assert_none("imports against the order of src/lib.rs", Crate::premise().upward_imports());
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = Crate::premise().circles();
    assert_none("circles of imports", circles.iter().map(|circle| circle.join("\n") + "\n"));
}

/// The constructs of the built-in grammar are constants of `Op`, and A and B are in `denotation`.
#[test]
fn the_engine_names_no_construct() {
    let modules = Crate::premise().0;
    let engine = modules.iter().filter(|(path, _)| path.first().is_some_and(|top| top == "engine"));
    let is_classic = |path: &&Segments| match &path[..] {
        [.., op, name] if op == "Op" => name.starts_with(char::is_uppercase),
        [.., folder, file] | [.., folder, file, _] if folder == "denotation" && file == "usual" => {
            true
        }
        _ => path.iter().any(|part| ["constructs", "hoare"].contains(&part.as_str())),
    };
    let named = |module: &Module| -> Vec<_> {
        let paths = module.imports.iter().filter(is_classic);
        paths.map(|path| format!("{}: {}", module.file, path.join("::"))).collect()
    };
    assert_none("constructs in the engine", engine.flat_map(|(_, module)| named(module)));
    assert!(!named(&modules[&vec!["hoare".to_string(), "laws".to_string()]]).is_empty());
}

#[test]
fn only_the_readers_and_the_loader_know_which_grammar_a_file_has() {
    let asks = |path: &Segments| path.ends_with(&["Grammar".into(), "Own".into()]);
    let modules = Crate::premise().0;
    let asking = modules.values().filter(|module| module.imports.iter().any(asks));
    let (allowed, others): (Vec<_>, Vec<_>) = asking
        .map(|module| module.file.clone())
        .partition(|file| file.starts_with("syntax/") || file.starts_with("rules/load/"));
    assert_none("modules that ask", others);
    assert!(!allowed.is_empty());
}

#[test]
fn no_line_is_too_long() {
    let mut offenders = Vec::new();
    for file in ["src", "tests", "benches"].iter().flat_map(|folder| rust_files(&project(folder))) {
        let text = std::fs::read_to_string(&file).unwrap();
        let name = file.strip_prefix(project("")).unwrap().display();
        let lengths = (1..).zip(text.lines().map(|line| line.chars().count()));
        let long = lengths.filter(|(_, length)| *length > LONGEST_LINE);
        offenders.extend(long.map(|(line, length)| format!("{name}:{line} has {length}")));
    }
    offenders.sort();
    assert_none(&format!("lines of more than {LONGEST_LINE} columns"), offenders);
}

#[test]
fn circles_and_upward_imports_are_found() {
    let with = |leaf: &str| {
        let files = BTreeMap::from([
            ("lib.rs", "mod low; mod high;"),
            ("low/mod.rs", "mod leaf; mod wrap; pub use {leaf::*, wrap::wrap}; struct Shared;"),
            ("low/wrap.rs", "use super::{Leaf, Shared}; pub fn wrap() {}"),
            ("low/leaf.rs", leaf),
            ("high.rs", "use crate::low; pub fn top() { low::wrap() }"),
        ]);
        Crate::read(&|file| files.get(file).map(|text| text.to_string()))
    };
    let sound = with("pub struct Leaf; #[cfg(test)] use crate::high::top;");
    assert!(sound.circles().is_empty() && sound.upward_imports().is_empty());

    let circle =
        [r#"low/leaf.rs -> low/wrap.rs {"wrap"}"#, r#"low/wrap.rs -> low/leaf.rs {"Leaf"}"#];
    for import in [
        "use super::wrap;",
        "fn f() { crate::low::wrap() }",
        "fn f() { assert!(super::wrap() == ()) }",
    ] {
        assert_eq!(with(&format!("pub struct Leaf; {import}")).circles(), [circle], "{import}");
    }

    let upward = with("pub struct Leaf; use crate::high::top;");
    assert_eq!(Vec::from_iter(upward.upward_imports()), ["low/leaf.rs: crate::high::top"]);
    assert_eq!(upward.circles().concat().len(), 3);
}
