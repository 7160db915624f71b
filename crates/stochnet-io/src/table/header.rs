//! Finds a table's header, and the column that plays each role.

use super::options::TableOptions;
use super::split::{Cells, is_blank};
use crate::decode::lines;
use crate::error::{Error, ErrorKind, Origin, quoted, quoted_list};
use crate::limits::MAX_TITLE_LINES;

/// Something that a column can mean, and the headers that say so.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Role {
    name: &'static str,
    aliases: &'static [&'static str],
    numeric: bool,
}

impl Role {
    /// A role whose cells are names, lists or dates. Its header is `name`, else the first of
    /// `aliases` that the table has; letter case, spacing, punctuation and units do not count.
    pub(crate) const fn text(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self {
            name,
            aliases,
            numeric: false,
        }
    }

    /// A role whose cells are numbers, and so can show what the table's decimal mark is.
    pub(crate) const fn number(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self {
            name,
            aliases,
            numeric: true,
        }
    }
}

/// The columns of one kind of table.
#[derive(Debug)]
pub(crate) struct Schema {
    /// What is needed, for the message when no header is found: "a tree needs the columns ...".
    pub(crate) expected: &'static str,
    /// Every role. Where two roles share an alias, the earlier one gets the column.
    pub(crate) roles: &'static [Role],
    /// Sets of role names. A row is the header if it has every role of one set.
    pub(crate) layouts: &'static [&'static [&'static str]],
    /// Whether each named column without a role is a series of numbers, rather than unused.
    pub(crate) series: bool,
}

impl Schema {
    /// The roles whose columns the user chose.
    pub(super) fn chosen_roles(
        &self,
        options: &TableOptions,
    ) -> impl Iterator<Item = &'static str> {
        (options.columns.iter()).filter_map(|chosen| Some(role_named(self, &chosen.role)?.name))
    }
}

/// A column of one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Column(pub(super) usize);

/// A row that was matched against a schema.
#[derive(Debug)]
pub(super) struct Header {
    pub(super) delimiter: u8,
    pub(super) line: u64,
    /// Where the data rows start in the text.
    pub(super) end: usize,
    /// Up to the last column that has a name.
    pub(super) names: Vec<String>,
    /// For each column, the role that it plays.
    roles: Vec<Option<&'static Role>>,
}

impl Header {
    /// The first row of `text` that fits `schema`. Failing that, the one that comes closest.
    pub(super) fn find(
        text: &str,
        delimiters: &[u8],
        schema: &Schema,
        options: &TableOptions,
    ) -> Option<Self> {
        let mut closest: Option<Self> = None;
        let mut cells = Cells::default();
        let filled = lines(text).filter(|line| !line.text.chars().all(is_blank));
        for line in filled.take(MAX_TITLE_LINES) {
            for (index, &delimiter) in delimiters.iter().enumerate() {
                let applies = index == 0
                    || text[line.offset..].starts_with('"')
                    || line.text.as_bytes().contains(&delimiter);
                if !applies || cells.split(text, line.offset, delimiter).is_err() {
                    continue;
                }
                let mut names: Vec<_> = (0..cells.len())
                    .map(|index| cells.get(text, index).to_owned())
                    .collect();
                // This is what pandas calls a column that it read without a header.
                names
                    .iter_mut()
                    .filter(|name| name.starts_with("Unnamed: "))
                    .for_each(String::clear);
                while names.pop_if(|name| name.is_empty()).is_some() {}
                let roles = assign_roles(&names, schema, options);
                let row = Self {
                    delimiter,
                    line: line.number,
                    end: cells.end,
                    names,
                    roles,
                };
                if closest
                    .as_ref()
                    .is_none_or(|best| row.merit(schema) > best.merit(schema))
                {
                    closest = Some(row);
                }
            }
            // `Date` alone, or with one value beside it, may be a title above the real header.
            let is_sure =
                |header: &Self| header.names.len() > 2 || header.roles.iter().flatten().count() > 1;
            if closest
                .as_ref()
                .is_some_and(|header| header.fits(schema) && is_sure(header))
            {
                break;
            }
        }
        closest
    }

    /// Orders rows by how much they look like the header.
    pub(super) fn merit(&self, schema: &Schema) -> impl Ord + use<> {
        (
            self.fits(schema),
            self.roles.iter().flatten().count(),
            self.names.len().min(3),
        )
    }

    pub(super) fn fits(&self, schema: &Schema) -> bool {
        (schema.layouts.iter()).any(|layout| layout.iter().all(|role| self.column(role).is_some()))
    }

    pub(super) fn column(&self, role: &str) -> Option<Column> {
        let plays = |played: &Option<&Role>| played.is_some_and(|played| played.name == role);
        self.roles.iter().position(plays).map(Column)
    }

    /// The named columns that play no role.
    pub(super) fn others(&self) -> impl Iterator<Item = Column> {
        let is_other =
            |&index: &usize| self.roles[index].is_none() && !self.names[index].is_empty();
        (0..self.names.len()).filter(is_other).map(Column)
    }

    /// The columns that hold numbers.
    pub(super) fn numeric(&self, schema: &Schema) -> Vec<Column> {
        let is_numeric = |&index: &usize| match self.roles[index] {
            Some(role) => role.numeric,
            None => schema.series && !self.names[index].is_empty(),
        };
        (0..self.names.len())
            .filter(is_numeric)
            .map(Column)
            .collect()
    }

    /// Refuses a header that lacks a column, or that has two for one purpose.
    pub(super) fn check(
        &self,
        origin: &Origin,
        schema: &Schema,
        options: &TableOptions,
    ) -> Result<(), Error> {
        let found = || quoted_list(self.names.iter().filter(|name| !name.is_empty()));
        for chosen in &options.columns {
            let role = role_named(schema, &chosen.role).ok_or_else(|| {
                origin.error(format_args!(
                    "--column names the role {}, but the roles here are {}",
                    quoted(&chosen.role),
                    schema
                        .roles
                        .iter()
                        .map(|role| role.name)
                        .collect::<Vec<_>>()
                        .join(", ")
                ))
            })?;
            if self.column(role.name).is_none() {
                return Err(origin.error_at(self.line, format_args!(
                    "--column asks for the column {}, which is missing or has another role; the columns are {}",
                    quoted(&chosen.header),
                    found()
                )));
            }
        }
        if !self.fits(schema) {
            let missing = self.missing(schema);
            let unnamed = match self.names.first() {
                Some(name) if name.is_empty() && self.delimiter != b'|' => {
                    "; if it is the first column, give that a name"
                }
                _ => "",
            };
            return Err(origin.error_at(self.line, format_args!(
                "no column for {}: {}. Found {}. If it has another name, give --column {}=HEADER{unnamed}",
                quoted_list(&missing),
                schema.expected,
                found(),
                missing.first().unwrap_or(&"ROLE"),
            )));
        }
        self.check_repeats(origin, schema, options)
    }

    /// The roles that the nearest layout lacks.
    fn missing(&self, schema: &Schema) -> Vec<&'static str> {
        let lacking = |layout: &[&'static str]| -> Vec<_> {
            layout
                .iter()
                .copied()
                .filter(|role| self.column(role).is_none())
                .collect()
        };
        let nearest = schema.layouts.iter().min_by_key(|layout| {
            let lacks = lacking(layout).len();
            (std::cmp::Reverse(layout.len() - lacks), lacks)
        });
        nearest.map(|layout| lacking(layout)).unwrap_or_default()
    }

    fn check_repeats(
        &self,
        origin: &Origin,
        schema: &Schema,
        options: &TableOptions,
    ) -> Result<(), Error> {
        let mut series = std::collections::HashSet::new();
        for Column(other) in self.others() {
            let name = &self.names[other];
            if schema.series && !series.insert(name) {
                let cause = format!("two columns are named {}; rename one", quoted(name));
                return Err(origin.error_at(self.line, cause));
            }
            for (rival, role) in self.names.iter().zip(&self.roles) {
                let Some(role) = role else { continue };
                let is_chosen = schema
                    .chosen_roles(options)
                    .any(|chosen| chosen == role.name);
                if rival == name || (!is_chosen && bare_key(rival) == bare_key(name)) {
                    let advice = match rival == name {
                        true => "rename one".to_owned(),
                        false => format!("choose one with --column {}=HEADER", role.name),
                    };
                    let cause = format_args!(
                        "both {} and {} could be the column `{}`; {advice}",
                        quoted(rival),
                        quoted(name),
                        role.name
                    );
                    return Err(origin
                        .error_at(self.line, cause)
                        .with_kind(ErrorKind::Ambiguous));
                }
            }
        }
        Ok(())
    }
}

/// Gives roles to columns: first as the user chose, then by their own names, then by aliases.
fn assign_roles(
    names: &[String],
    schema: &Schema,
    options: &TableOptions,
) -> Vec<Option<&'static Role>> {
    let keys: Vec<_> = names.iter().map(|name| bare_key(name)).collect();
    let mut roles: Vec<Option<&'static Role>> = vec![None; names.len()];
    let mut open: Vec<&'static Role> = schema.roles.iter().collect();
    let mut claim = |role: &'static Role, matches: &dyn Fn(usize) -> bool| {
        let free = (0..names.len()).find(|&index| roles[index].is_none() && matches(index));
        free.inspect(|&index| roles[index] = Some(role)).is_some()
    };
    for chosen in options.columns.iter().rev() {
        let role = role_named(schema, &chosen.role);
        let Some(at) = open
            .iter()
            .position(|open| role.is_some_and(|role| role.name == open.name))
        else {
            continue;
        };
        let (role, wanted) = (open.remove(at), key(&chosen.header));
        let _ = claim(role, &|index| names[index] == chosen.header)
            || claim(role, &|index| key(&names[index]) == wanted)
            || claim(role, &|index| keys[index] == wanted);
    }
    let mut claim_as =
        |role: &'static Role, name: &str| claim(role, &|index| spells(name, &keys[index]));
    open.retain(|role| !claim_as(role, role.name));
    for role in open {
        role.aliases.iter().any(|alias| claim_as(role, alias));
    }
    roles
}

fn role_named(schema: &Schema, name: &str) -> Option<&'static Role> {
    let (name, roles) = (key(name), schema.roles);
    (roles.iter().find(|role| spells(role.name, &name))).or_else(|| {
        roles
            .iter()
            .find(|role| role.aliases.iter().any(|alias| spells(alias, &name)))
    })
}

/// Whether `key` is the key of a role's `name`.
fn spells(name: &str, key: &str) -> bool {
    // Most names differ in their first letter, which is much quicker to see.
    let starts_otherwise = name
        .bytes()
        .next()
        .is_some_and(|first| first.is_ascii_lowercase() && key.bytes().next() != Some(first));
    !starts_otherwise && key_characters(name).eq(key.chars())
}

fn key_characters(name: &str) -> impl Iterator<Item = char> {
    (name
        .chars()
        .filter(|&character| character.is_alphanumeric() || character == '#'))
    .flat_map(char::to_lowercase)
}

/// A header's letters and digits in lower case.
fn key(name: &str) -> String {
    let key: String = key_characters(name).collect();
    // `#` alone heads a column of ids, but `# from` is a header written as a comment.
    if key.len() > 1 {
        key.replace('#', "")
    } else {
        key
    }
}

/// The key of a header without a closing remark in brackets, such as its unit.
fn bare_key(name: &str) -> String {
    match name.find(['(', '[']) {
        Some(open) if open > 0 && name.ends_with([')', ']']) => key(&name[..open]),
        _ => key(name),
    }
}
