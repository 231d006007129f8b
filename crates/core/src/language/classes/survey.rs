//! The first look at a text with classes: reads its `index` lines, and finds which names it defines by class. Only after
//! such a name do square brackets hold a class.

use super::fault::Fault;
use super::is_index_line;
use super::subscript::{self, find_mark, find_outside, split_at_commas, whole_number};
use crate::language::error::{Error, ErrorKind, Position};
use crate::language::keywords::is_reserved_key;
use crate::language::name::Name;
use crate::language::steps::is_step;
use crate::language::token::{Line, Token, equals, pattern};

/// The most values of an index. A model's variables are far fewer, but a sum may be long.
pub const MAX_CLASSES: i32 = 1000;
/// The largest value of an index, which leaves room for years.
pub const MAX_NUMBER: i32 = 1_000_000;
/// The most indices, and the most families. Each name in the text is looked for among them.
const MAX_NAMES: usize = 200;

/// The values that an index takes, or some of them. Both ends are included.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    pub index: Name,
    pub first: i32,
    pub last: i32,
}

impl Span {
    pub fn count(&self) -> usize {
        (self.last - self.first + 1).max(0) as usize
    }

    pub fn holds(&self, number: i32) -> bool {
        (self.first..=self.last).contains(&number)
    }
}

/// A name that the text defines by class.
pub struct Declared {
    pub name: Name,
    /// That of the indices on the left of its lines. A family whose every line has a number there has none.
    pub span: Option<Span>,
    pub description: String,
    pub position: Position,
}

/// `N3` for `N[3]`. After a name that ends in a digit the number has an underscore, so that `x1[2]` is not `x[12]`.
pub fn member_name(family: &Name, number: i32) -> Name {
    let joint = if family.key.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
    Name::new(&format!("{}{joint}{number}", family.spelling))
}

#[derive(Default)]
pub struct Survey {
    /// There is at least one. Each comes with the position of its line.
    pub indices: Vec<(Span, Position)>,
    /// The comment on each of those lines.
    pub meanings: Vec<String>,
    pub families: Vec<Declared>,
}

impl Survey {
    /// Also gives the lines other than those of the indices.
    pub fn of(lines: Vec<Line>) -> Result<(Survey, Vec<Line>), Error> {
        let mut survey = Survey::default();
        let mut templates: Vec<Line> = Vec::new();
        for mut line in lines {
            if is_index_line(&line) {
                survey.add_index(&line)?;
            } else if let Some((last, comma)) = templates.last_mut().and_then(|last| continued(last, &line)) {
                last.tokens.extend(comma.then(|| line.tokens[0].with_mark(',')));
                last.tokens.append(&mut line.tokens);
                last.comment = if last.comment.is_empty() { line.comment } else { std::mem::take(&mut last.comment) };
            } else {
                templates.push(line);
            }
        }

        let stepped: Vec<&Token> = templates.iter().filter(|line| is_step(line)).map(|line| &line.tokens[0]).collect();
        for line in &templates {
            let is_start_of = |variable: &&Token| variable.kind == line.tokens[0].kind;
            if pattern(line.left()) == "n[0]" && stepped.iter().any(is_start_of) {
                continue;
            }
            if line.tokens[0].is_word("noise") && is_listing(line) {
                for source in split_at_commas(&line.tokens[1..]) {
                    survey.add_family(line, source)?;
                }
            } else if equals(&line.tokens).is_some() && find_mark(&line.tokens, ":").is_none() {
                survey.add_family(line, line.left())?;
            }
        }
        Ok((survey, templates))
    }

    fn add_index(&mut self, line: &Line) -> Result<(), Error> {
        let malformed = || Fault::IndexForm.at(line.start());
        let (index, bounds) = bounds(&line.tokens[1..]).ok_or_else(malformed)?;
        let [Some(first), Some(last)] = bounds.map(|end| whole_number(&line.with(end.to_vec()))) else {
            return Err(malformed());
        };

        let position = line.position(1);
        if is_reserved_key(&index.key) {
            return Err(ErrorKind::Reserved(index.spelling.clone()).at(position));
        }
        if let Some(earlier) = self.index(&index.key) {
            return Err(ErrorKind::DefinedTwice(index.spelling.clone(), self.indices[earlier].1.line).at(position));
        }
        if first > last {
            return Err(malformed());
        }
        if first < 0 || last > MAX_NUMBER || last - first >= MAX_CLASSES {
            return Err(Fault::IndexSize.at(position));
        }
        if self.indices.len() == MAX_NAMES {
            return Err(Fault::TooLarge(MAX_NAMES, "indices").at(position));
        }
        self.indices.push((Span { index: index.clone(), first, last }, position));
        self.meanings.push(line.comment.clone());
        Ok(())
    }

    /// Takes note of a left-hand side, if it starts with a name and a class.
    fn add_family(&mut self, line: &Line, left: &[Token]) -> Result<(), Error> {
        let Some(name) = left.first().and_then(Token::name) else { return Ok(()) };
        let Some(inside) = subscript::after(&line.source, left, 0) else { return Ok(()) };
        let name = subscript::differentiated(name, &left[inside.end..]).unwrap_or_else(|| name.clone());
        let position = line.start();
        if is_reserved_key(&name.key) || self.index(&name.key).is_some() {
            return Err(ErrorKind::Reserved(name.spelling).at(position));
        }
        let span = left[inside].iter().find_map(|token| self.index(&token.name()?.key));
        let span = span.map(|index| self.indices[index].0.clone());

        let known = self.family(&name.key).unwrap_or(self.families.len());
        if known == MAX_NAMES {
            return Err(Fault::TooLarge(MAX_NAMES, "names with classes").at(position));
        }
        if known == self.families.len() {
            self.families.push(Declared { name, span: None, description: String::new(), position });
        }
        let family = &mut self.families[known];
        // The first line for a run of classes describes the family, and failing that its first line with a comment.
        if !line.comment.is_empty() && (family.description.is_empty() || span.is_some() && family.span.is_none()) {
            family.description.clone_from(&line.comment);
        }
        match (&mut family.span, span) {
            (Some(known), Some(span)) => {
                known.first = known.first.min(span.first);
                known.last = known.last.max(span.last);
            }
            (known @ None, span) => *known = span,
            _ => {}
        }
        Ok(())
    }

    pub fn index(&self, key: &str) -> Option<usize> {
        self.indices.iter().position(|(span, _)| span.index.key == key)
    }

    pub fn family(&self, key: &str) -> Option<usize> {
        self.families.iter().position(|family| family.name.key == key)
    }

    /// The index by which to speak of a family.
    pub fn index_of(&self, family: usize) -> &Name {
        &self.families[family].span.as_ref().unwrap_or(&self.indices[0].0).index
    }

    /// `N[3]`, for the key `N3`.
    pub fn as_member(&self, key: &str) -> Option<String> {
        let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
        let number: i32 = key[stem.len()..].parse().ok()?;
        let family = self.families.iter().find(|family| member_name(&family.name, number).key == key)?;
        Some(format!("{}[{number}]", family.name.spelling))
    }
}

/// Whether a line is a word and then a list of names, as `population x, y` is.
pub fn is_listing(line: &Line) -> bool {
    let has_equals = |tokens: &[Token]| tokens.iter().take_while(|token| !token.is_word("for")).any(|t| t.is('='));
    matches!(&line.tokens[..], [word, name, rest @ ..]
        if (word.is_word("population") || word.is_word("noise")) && name.name().is_some() && !has_equals(rest))
}

/// The index and the two ends in `a = 2 to 10`. In `a = 2` they are the same.
pub fn bounds(tokens: &[Token]) -> Option<(&Name, [&[Token]; 2])> {
    let [index, sign, ends @ ..] = tokens else { return None };
    let to = find_outside(ends, &|token| token.is_word("to"));
    sign.is('=').then_some((index.name()?, to.map_or([ends, ends], |to| [&ends[..to], &ends[to + 1..]])))
}

/// `last`, if `line` is more of it: its `for`, a clause, or more of its list. The second part says that a comma lies between.
fn continued<'a>(last: &'a mut Line, line: &Line) -> Option<(&'a mut Line, bool)> {
    if line.tokens[0].is_word("for") && pattern(line.left()) == "nn" {
        return Some((last, false));
    }
    let between = line.source.get(last.tokens.last()?.bytes.end..line.tokens[0].bytes.start)?;
    let before_for = line.tokens.iter().position(|token| token.is_word("for")).unwrap_or(line.tokens.len());
    if !between.trim_start().starts_with(',') || find_mark(&line.tokens[..before_for], "=:").is_some() {
        return None;
    }
    // `layout` has taken the `=` of a `for` or a `sum` for that of another definition.
    let was_parted = equals(&line.tokens).is_some() && !line.tokens[0].is_keyword();
    let is_list = subscript::after(&last.source, &last.tokens, 0).is_some() && line.tokens[0].name().is_none();
    (was_parted || is_list).then_some((last, true))
}
