//! `stopwatch-promises OLD NEW` compares two folders of rustdoc's JSON, and fails if code that was written against
//! the old crates might not compile against the new ones.
//!
//! Promises: an item that is gone, hidden or changed is a break, and so is an addition to a type that users can match
//! or build in full. It errs towards a break. It must not know which crates there are.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

fn main() -> Result<()> {
    let folders: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let [old, new] = &folders[..] else { bail!("usage: stopwatch-promises OLD NEW") };
    let (mut kept, mut broken) = (0, 0);
    for entry in fs::read_dir(old).with_context(|| format!("cannot read `{}`", old.display()))? {
        let name = entry?.file_name();
        let (before, now) = (promises(&old.join(&name))?, promises(&new.join(&name))?);
        kept += before.intersection(&now).count();
        for promise in before.difference(&now) {
            println!("broken in {}: {promise}", name.display());
            broken += 1;
        }
    }
    println!("{kept} kept, {broken} broken");
    ensure!(kept > 0, "`{}` holds no public items", old.display());
    ensure!(broken == 0, "the public items have changed");
    Ok(())
}

/// One line for each thing that a user of a crate may rely on.
fn promises(file: &Path) -> Result<BTreeSet<String>> {
    let unreadable = || format!("cannot read `{}`", file.display());
    let api = public_api::Builder::from_rustdoc_json(file).omit_blanket_impls(true).build().with_context(unreadable)?;
    let json: Value = serde_json::from_slice(&fs::read(file)?).with_context(unreadable)?;
    let index = &json["index"];
    let items = index.as_object().with_context(unreadable)?.values().filter(|item| item["crate_id"] == 0);
    Ok(api.items().map(ToString::to_string).chain(items.filter_map(|item| complete_list(index, item))).collect())
}

/// The members of a type or a trait, in order, if users may rely on there being no others.
fn complete_list(index: &Value, item: &Value) -> Option<String> {
    if item["attrs"].as_array()?.iter().any(|attribute| attribute == "non_exhaustive") {
        return None;
    }
    let (kind, inner) = item["inner"].as_object()?.iter().next()?;
    let member = |id: &Value| &index[id.to_string()];
    let members: Vec<&Value> = match kind.as_str() {
        "enum" if inner["has_stripped_variants"] == false => inner["variants"].as_array()?.iter().map(member).collect(),
        "struct" | "variant" => all_fields(&inner["kind"])?.iter().map(member).collect(),
        "trait" => inner["items"].as_array()?.iter().map(member).filter(|member| is_required(member)).collect(),
        _ => return None,
    };
    let names: Vec<_> = members.iter().filter_map(|member| member["name"].as_str()).collect();
    Some(format!("{kind} {} needs exactly: {}", item["name"].as_str()?, names.join(", ")))
}

/// The ids of the fields of a struct or a variant, unless one of them is private.
fn all_fields(shape: &Value) -> Option<&[Value]> {
    let Some((_, fields)) = shape.as_object().and_then(|shape| shape.iter().next()) else { return Some(&[]) };
    match fields.as_array() {
        Some(tuple) => (!tuple.contains(&Value::Null)).then_some(tuple),
        None => fields["fields"].as_array().filter(|_| fields["has_stripped_fields"] == false).map(Vec::as_slice),
    }
}

/// Whether whoever implements a trait has to supply this member.
fn is_required(member: &Value) -> bool {
    let inner = &member["inner"];
    inner["function"]["has_body"] != true && inner["assoc_const"]["value"].is_null()
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    fn promises_of(source: &str) -> BTreeSet<String> {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("sample.rs"), source).unwrap();
        let mut rustdoc = Command::new("rustdoc");
        rustdoc.current_dir(folder.path()).env("RUSTC_BOOTSTRAP", "1");
        rustdoc.args(["sample.rs", "--edition=2024", "-Zunstable-options", "--output-format=json"]);
        assert!(rustdoc.status().unwrap().success());
        promises(&folder.path().join("doc/sample.json")).unwrap()
    }

    #[test]
    fn breaks_are_told_from_additions() {
        for (old, new, is_kept) in [
            ("pub fn f(a: u8) {}", "pub fn f(b: u8) {} pub fn g() {}", true),
            ("pub fn f(a: u8) {}", "pub fn f(a: u16) {}", false),
            ("pub fn f() {}", "#[doc(hidden)] pub fn f() {}", false),
            ("pub struct S { pub a: u8 }", "pub struct S { pub a: u8, pub b: u8 }", false),
            ("pub struct S { pub a: u8 }", "pub struct S { pub a: u8, b: u8 }", false),
            ("pub struct S { a: u8 }", "pub struct S { a: u8, pub b: u8 }", true),
            ("pub struct S(u8);", "pub struct S(*const u8);", false),
            ("pub enum E { A }", "pub enum E { A, B }", false),
            ("pub enum E { A { a: u8 } }", "pub enum E { A { a: u8, b: u8 } }", false),
            ("#[non_exhaustive] pub enum E { A }", "#[non_exhaustive] pub enum E { A, B }", true),
            ("pub trait T {}", "pub trait T { fn f(&self); }", false),
            ("pub trait T {}", "pub trait T { fn f(&self) {} }", true),
        ] {
            assert_eq!(promises_of(old).is_subset(&promises_of(new)), is_kept, "{old} to {new}");
        }
    }
}
