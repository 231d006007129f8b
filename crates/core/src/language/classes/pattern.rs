//! The syntax of a text's lines as they were typed, with their indices and sums, for typesetting and for scripts.
//!
//! A model holds only the expanded syntax, so the text is read again. An index is parsed as an argument. A member and a
//! sum are written as calls of [`Builtin::Member`] and [`Builtin::Sum`], whose names cannot be typed.

use super::are_used;
use super::expand::Expander;
use super::subscript::find_mark;
use super::survey::{Span, Survey, member_name};
use super::template::{Shape, Template, list_items};
use crate::language::builtins::Builtin;
use crate::language::compile::{in_plain_notation, laid_out};
use crate::language::declarations::{Declarations, DeclaredLine, LineKind};
use crate::language::error::Position;
use crate::language::model::Model;
use crate::language::name::Name;
use crate::language::parser::Parser;
use crate::language::syntax::Expr;
use crate::language::token::{Line, Token, TokenKind};

/// A line, or a clause of one, that is repeated over an index or has classes on its right.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// Where it starts, which is also the position of each definition that it stands for.
    pub position: Position,
    pub over: Option<Span>,
    /// What its left side has in square brackets.
    pub subscript: Option<Expr>,
    /// Its right side, or the catch of a harvest.
    pub right: Expr,
}

/// A list of values has no pattern, nor has an equation with a factor on its left.
#[derive(Clone, Debug, Default)]
pub struct Patterns {
    /// An [`Expr::Argument`] counts these first, and then the arguments of a function.
    pub indices: Vec<Span>,
    patterns: Vec<Pattern>,
}

/// A pattern whose parts are still tokens, each as the index of a line.
struct Unparsed {
    position: Position,
    over: Option<Span>,
    subscript: Option<usize>,
    right: usize,
}

impl Patterns {
    /// `model` is what `text` compiles to.
    pub fn of(text: &str, model: &Model) -> Patterns {
        if model.families.is_empty() && !text.contains("sum") {
            return Patterns::default();
        }
        let mut found = Patterns::read(text, model).unwrap_or_default();
        for pattern in &mut found.patterns {
            pattern.right.replace_symbols(&|symbol| model.as_decided(symbol));
        }
        found
    }

    pub fn at(&self, position: Position) -> Option<&Pattern> {
        self.patterns.iter().find(|pattern| pattern.position == position)
    }

    fn read(text: &str, model: &Model) -> Option<Patterns> {
        let (survey, templates) = Survey::of(laid_out(text).ok().filter(|lines| are_used(lines))?).ok()?;
        let mut expander = Expander::new(&survey);
        let mut lines = expander.lines(&templates).ok()?;

        let mut writer = Writer { expander: &expander, model, parts: Vec::new() };
        let mut unparsed = Vec::new();
        for line in &templates {
            match expander.shape(line).ok()? {
                Shape::Whole(template) => unparsed.extend(writer.definition(line, &template)),
                Shape::Clauses { head, .. } if head[0].is_word("harvest") => {
                    unparsed.extend(writer.definition(line, &Template { tokens: head.to_vec(), over: None }));
                }
                Shape::Clauses { clauses, .. } => {
                    unparsed.extend(clauses.iter().filter_map(|clause| writer.definition(line, clause)));
                }
            }
        }

        // The parts go through the later passes with the rest, so that they too have every notation for rates and steps.
        let count = writer.parts.len();
        lines.append(&mut writer.parts);
        let lines = in_plain_notation(lines);
        let (plain, parts) = lines.split_at(lines.len() - count);
        let declarations = Declarations::read(plain).ok()?;

        let indices: Vec<Span> = survey.indices.iter().map(|(span, _)| span.clone()).collect();
        let patterns = unparsed.into_iter().filter_map(|one| one.parsed(&declarations, &indices, parts)).collect();
        Some(Patterns { indices, patterns })
    }
}

impl Unparsed {
    fn parsed(self, declarations: &Declarations, indices: &[Span], parts: &[Line]) -> Option<Pattern> {
        let mut arguments: Vec<Name> = indices.iter().map(|span| span.index.clone()).collect();
        let mut lines = declarations.lines.iter().filter(|line| line.line.start() == self.position);
        // An equation of second order has become two for each class.
        if lines.clone().count() > self.over.as_ref().map_or(1, Span::count) {
            return None;
        }
        match lines.next().map(|line| &line.kind) {
            Some(LineKind::Implicit(_)) => return None,
            Some(LineKind::Function(_, own)) => arguments.extend_from_slice(own),
            _ => {}
        }

        let parse = |part: usize| {
            let kind = LineKind::Function(Name::new(""), arguments.clone());
            let declared = DeclaredLine { line: &parts[part], kind, body: 0 };
            let mut parser = Parser::new(declarations, &declared);
            let expr = parser.comparison().ok()?;
            (parser.unknown.is_empty() && (parser.rest().is_empty() || parser.sees('['))).then_some(expr)
        };
        let subscript = if let Some(part) = self.subscript { Some(parse(part)?) } else { None };
        Some(Pattern { position: self.position, over: self.over, subscript, right: parse(self.right)? })
    }
}

struct Writer<'a> {
    expander: &'a Expander<'a>,
    model: &'a Model,
    parts: Vec<Line>,
}

impl Writer<'_> {
    fn definition(&mut self, line: &Line, Template { tokens, over }: &Template) -> Option<Unparsed> {
        let mark = find_mark(tokens, "=:");
        let (left, right) = match mark {
            Some(colon) if tokens[0].is_word("harvest") => (&[][..], &tokens[1..colon]),
            Some(equals) if tokens[equals].is('=') => (&tokens[..equals], &tokens[equals + 1..]),
            _ => return None,
        };
        if list_items(right).len() > 1 {
            return None;
        }

        let member = (0..left.len()).find_map(|at| self.expander.member_at(line, left, at).ok()?);
        let subscript = if let Some(member) = member { Some(self.part(line, &left[member.subscript])?) } else { None };
        Some(Unparsed { position: tokens[0].position, over: over.clone(), subscript, right: self.part(line, right)? })
    }

    fn part(&mut self, line: &Line, tokens: &[Token]) -> Option<usize> {
        let mut out = Vec::new();
        self.write(line, tokens, &mut out)?;
        self.parts.push(line.with(Some(out).filter(|out| !out.is_empty())?));
        Some(self.parts.len() - 1)
    }

    fn write(&self, line: &Line, tokens: &[Token], out: &mut Vec<Token>) -> Option<()> {
        let survey = self.expander.survey;
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let named = |name: Name| token.with(TokenKind::Name(name));
            let call = |builtin: Builtin| {
                [named(Name { spelling: builtin.name().into(), key: builtin.name().into() }), token.with_mark('(')]
            };

            if let Some(sum) = self.expander.sum_at(tokens, at).ok()? {
                let span = &survey.indices[sum.index].0;
                let numbers = [span.first, span.last].map(|end| [token.with(TokenKind::Number(end.into()))]);
                let [first, last] = sum.ends.unwrap_or([&numbers[0], &numbers[1]]);
                out.extend(call(Builtin::Sum));
                out.push(named(span.index.clone()));
                for part in [first, last, &tokens[sum.term.clone()]] {
                    out.push(token.with_mark(','));
                    self.write(line, part, out)?;
                }
                out.push(token.with_mark(')'));
                at = sum.term.end;
            } else if let Some(member) = self.expander.member_at(line, tokens, at).ok()? {
                let declared = &survey.families[member.family].name;
                let first = member_name(declared, self.expander.written[member.family][0]);
                let any = match self.model.families.iter().find(|family| family.name.key == declared.key) {
                    // A variable, if there is one, can stand before whatever any member can.
                    Some(family) => &self.model.name(*family.members.iter().min()?).spelling,
                    None => &self.model.sources.iter().find(|source| source.name.key == first.key)?.name.spelling,
                };
                let prefix = if member.name.key == declared.key { "" } else { "d" };

                out.extend(call(Builtin::Member));
                self.write(line, &tokens[member.subscript.clone()], out)?;
                out.extend([token.with_mark(')'), named(Name::new(&format!("{prefix}{any}")))]);
                out.extend_from_slice(&tokens[at + 1..member.subscript.start - 1]);
                at = member.subscript.end;
            } else {
                out.push(token.clone());
            }
            at += 1;
        }
        Some(())
    }
}
