//! Writes lines out for each value of their index: `N[a-1]` becomes a name, `a` a number, and a `sum` its terms.
//!
//! Every new token stands for the text that it came from, so a later message still points at what was typed.

use super::fault::Fault;
use super::subscript::{self, closing, find_mark, whole_number};
use super::survey::{Span, Survey, bounds, is_listing, member_name};
use super::template::{Shape, Template, list_items, summed_index};
use crate::language::error::{Error, ErrorKind};
use crate::language::limits::MAX_NESTING;
use crate::language::name::Name;
use crate::language::token::{Line, Token, TokenKind};
use std::ops::Range;

/// The most lines that a text may stand for, which is thirty for each variable of the largest model.
const MAX_LINES: usize = 3000;
/// The most tokens that are read and written. Each of 100 patches can still have a sum over all the others.
const MAX_WORK: usize = 800_000;
/// A long name or comment counts as a token for each this many bytes, since it is copied.
const BYTES_PER_TOKEN: usize = 16;

/// A family's name and class, as they stand among some tokens.
pub struct Member<'t> {
    pub family: usize,
    /// The family's name, or the `dx` of `dx[i]/dt`.
    pub name: &'t Name,
    pub subscript: Range<usize>,
}

/// `sum(a, …)` or `sum(a = 2 to 10, …)`, as it stands among some tokens.
pub struct Sum<'t> {
    pub index: usize,
    pub ends: Option<[&'t [Token]; 2]>,
    pub term: Range<usize>,
}

pub struct Expander<'a> {
    pub survey: &'a Survey,
    /// For each family, the least and the greatest class that the text has named.
    pub written: Vec<[i32; 2]>,
    /// The value of each index, where it has one.
    values: Vec<Option<i32>>,
    work: usize,
    depth: usize,
}

impl<'a> Expander<'a> {
    pub fn new(survey: &'a Survey) -> Self {
        let written = vec![[i32::MAX, i32::MIN]; survey.families.len()];
        Expander { survey, written, values: vec![None; survey.indices.len()], work: 0, depth: 0 }
    }

    pub fn lines(&mut self, templates: &[Line]) -> Result<Vec<Line>, Error> {
        let mut lines = Vec::new();
        let mut added = 0;
        for line in templates {
            let copies = match self.shape(line)? {
                Shape::Whole(template) => self.copies(line, &template)?,
                Shape::Clauses { head, clauses } => vec![self.with_clauses(line, head, &clauses)?],
            };
            added += copies.len() - 1;
            if added > MAX_LINES {
                return Err(Fault::TooLarge(MAX_LINES, "lines").at(line.start()));
            }
            self.spend(copies.len() * line.comment.len() / BYTES_PER_TOKEN, &line.tokens[0])?;
            lines.extend(copies.into_iter().map(|tokens| Line { comment: line.comment.clone(), ..line.with(tokens) }));
        }
        self.list_whole_families(&mut lines)?;
        Ok(lines)
    }

    /// A line or a clause for each value that it runs over.
    fn copies(&mut self, line: &Line, Template { tokens, over }: &Template) -> Result<Vec<Vec<Token>>, Error> {
        let Some(span) = over else { return Ok(vec![self.written_out(line, tokens)?]) };
        let right = find_mark(tokens, "=:").filter(|&at| tokens[at].is('=')).map_or(tokens.len(), |at| at + 1);
        let items = list_items(&tokens[right..]);
        if items.len() > 1 && items.len() != span.count() {
            let name = tokens[0].name().map_or("", |name| &name.spelling);
            return Err(Fault::ListLength { family: name, span, given: items.len() }.at(tokens[0].position));
        }

        let index = self.survey.index(&span.index.key).unwrap_or_default();
        let mut copies = Vec::new();
        for (value, item) in (span.first..=span.last).zip(items.iter().cycle()) {
            self.values[index] = Some(value);
            let mut copy = self.written_out(line, &tokens[..right])?;
            self.write(line, item, &mut copy)?;
            copies.push(copy);
        }
        self.values[index] = None;
        Ok(copies)
    }

    fn with_clauses(&mut self, line: &Line, head: &[Token], clauses: &[Template]) -> Result<Vec<Token>, Error> {
        let mut tokens = self.written_out(line, head)?;
        let mut is_first = true;
        for clause in clauses {
            for mut copy in self.copies(line, clause)? {
                if !std::mem::take(&mut is_first) {
                    tokens.push(copy.first().unwrap_or(&head[0]).with_mark(','));
                }
                tokens.append(&mut copy);
            }
        }
        Ok(tokens)
    }

    /// In `population N`, a family's name stands for all of its members that are variables.
    fn list_whole_families(&mut self, lines: &mut [Line]) -> Result<(), Error> {
        // Only a variable has more than its name on the left of a line, in its equation or its start.
        let lefts = lines.iter().map(Line::left).filter(|left| left.len() > 1);
        let variables: Vec<String> = lefts.filter_map(|left| Some(left[0].name()?.key.clone())).collect();

        for line in lines.iter_mut().filter(|line| is_listing(line) && line.tokens[0].is_keyword()) {
            for token in std::mem::take(&mut line.tokens) {
                let count = line.tokens.len();
                if let Some(family) = token.name().and_then(|name| self.survey.family(&name.key)) {
                    let name = &self.survey.families[family].name;
                    for key in &variables {
                        self.spend(1, &token)?;
                        let is_member = |number: &str| {
                            number.trim_start_matches('_').parse().is_ok_and(|n| member_name(name, n).key == *key)
                        };
                        if key.strip_prefix(&name.key).is_some_and(|rest| rest.is_empty() || is_member(rest)) {
                            line.tokens.push(token.with(TokenKind::Name(Name::new(key))));
                        }
                    }
                }
                if line.tokens.len() == count {
                    line.tokens.push(token);
                }
            }
        }
        Ok(())
    }

    fn spend(&mut self, work: usize, place: &Token) -> Result<(), Error> {
        self.work += work;
        if self.work > MAX_WORK { Err(Fault::TooLarge(MAX_WORK, "symbols").at(place.position)) } else { Ok(()) }
    }

    fn written_out(&mut self, line: &Line, tokens: &[Token]) -> Result<Vec<Token>, Error> {
        let mut out = Vec::new();
        self.write(line, tokens, &mut out)?;
        Ok(out)
    }

    /// Adds these tokens to `out`, with the indices at their present values.
    fn write(&mut self, line: &Line, tokens: &[Token], out: &mut Vec<Token>) -> Result<(), Error> {
        let Some(first) = tokens.first() else { return Ok(()) };
        if self.depth == MAX_NESTING {
            return Err(ErrorKind::TooDeep.at(first.position));
        }
        self.spend(tokens.len(), first)?;
        self.depth += 1;

        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            self.spend(1 + token.name().map_or(0, |name| name.key.len() / BYTES_PER_TOKEN), token)?;
            if let Some(sum) = self.sum_at(tokens, at)? {
                self.write_sum(line, tokens, at, &sum, out)?;
                at = sum.term.end;
            } else if let Some(member) = self.member_at(line, tokens, at)? {
                let number = self.class(line, tokens, at, &member)?;
                let whole = Token { bytes: token.bytes.start..tokens[member.subscript.end].bytes.end, ..token.clone() };
                out.push(whole.with(TokenKind::Name(member_name(member.name, number))));
                out.extend_from_slice(&tokens[at + 1..member.subscript.start - 1]);
                at = member.subscript.end;
            } else if let Some(value) = token.name().and_then(|name| self.values[self.survey.index(&name.key)?]) {
                // The sign keeps `x a` from reading as `x(3)`, and the brackets keep `2 a` from reading as two numbers.
                let number = token.with(TokenKind::Number(value.into()));
                out.extend([token.with_mark('('), token.with_mark('+'), number, token.with_mark(')')]);
                self.spend("(+)".len(), token)?;
            } else {
                out.push(token.clone());
            }
            at += 1;
        }
        self.depth -= 1;
        Ok(())
    }

    /// The member whose name is at this index, if one is.
    pub fn member_at<'t>(&self, line: &Line, tokens: &'t [Token], at: usize) -> Result<Option<Member<'t>>, Error> {
        let Some(name) = tokens[at].name() else { return Ok(None) };
        let own = self.survey.family(&name.key);
        if own.is_none() && name.key.strip_prefix('d').and_then(|key| self.survey.family(key)).is_none() {
            return Ok(None);
        }
        let Some(subscript) = subscript::after(&line.source, tokens, at) else { return Ok(None) };
        if find_mark(&tokens[subscript.clone()], ",").is_some() {
            return Err(Fault::TwoSubscripts(&name.spelling).at(tokens[at].position));
        }
        let of_rate = || self.survey.family(&subscript::differentiated(name, &tokens[subscript.end..])?.key);
        Ok(of_rate().or(own).map(|family| Member { family, name, subscript }))
    }

    /// The sum that starts at this index, if one does.
    pub fn sum_at<'t>(&self, tokens: &'t [Token], at: usize) -> Result<Option<Sum<'t>>, Error> {
        let Some(index) = summed_index(self.survey, &tokens[at..]) else { return Ok(None) };
        let close = closing(tokens, at + 1).ok_or_else(|| ErrorKind::Unclosed.at(tokens[at + 1].position))?;
        let inside = &tokens[at + 2..close];
        let has_one_term = |&comma: &usize| comma + 1 < inside.len() && find_mark(&inside[comma + 1..], ",").is_none();
        let comma =
            find_mark(inside, ",").filter(has_one_term).ok_or_else(|| Fault::SumForm.at(tokens[at].position))?;
        Ok(Some(Sum { index, ends: bounds(&inside[..comma]).map(|(_, ends)| ends), term: at + 3 + comma..close }))
    }

    /// The whole number that these tokens come to. `place` is where to say that they come to none.
    fn number(&mut self, line: &Line, tokens: &[Token], place: &Token) -> Result<i32, Error> {
        let index = |token: &Token| self.survey.index(&token.name()?.key);
        if let [alone] = tokens
            && let Some(value) = index(alone).and_then(|index| self.values[index])
        {
            return Ok(value);
        }

        let numbers = line.with(self.written_out(line, tokens)?);
        whole_number(&numbers).ok_or_else(|| {
            let is_index = |name: &&Name| self.survey.index(&name.key).is_some();
            match (numbers.tokens.iter().filter_map(Token::name).find(is_index), tokens.first().and_then(Token::name)) {
                (Some(index), _) => Fault::Unbound(&index.spelling),
                (None, Some(name)) if tokens.len() == 1 => Fault::NotAnIndex(&name.spelling),
                _ => Fault::SubscriptForm,
            }
            .at(place.position)
        })
    }

    /// Which class of its family a member is.
    fn class(&mut self, line: &Line, tokens: &[Token], at: usize, member: &Member) -> Result<i32, Error> {
        let number = self.number(line, &tokens[member.subscript.clone()], &tokens[at])?;
        let survey = self.survey;
        let family = &survey.families[member.family];

        // A family whose every class has a line of its own may lie in any index.
        let mut spans = survey.indices.iter().map(|(span, _)| span);
        let span = family.span.as_ref().or_else(|| spans.find(|span| span.holds(number)));
        let span = span.unwrap_or(&survey.indices[0].0);
        if !span.holds(number) {
            return Err(Fault::Outside(format!("{}[{number}]", family.name.spelling), span).at(tokens[at].position));
        }

        let [least, greatest] = &mut self.written[member.family];
        (*least, *greatest) = (number.min(*least), number.max(*greatest));
        Ok(number)
    }

    fn write_sum(
        &mut self,
        line: &Line,
        tokens: &[Token],
        at: usize,
        sum: &Sum,
        out: &mut Vec<Token>,
    ) -> Result<(), Error> {
        let (word, close) = (&tokens[at], &tokens[sum.term.end]);
        let whole = &self.survey.indices[sum.index].0;
        let mut span = Span { index: whole.index.clone(), ..*whole };
        if let Some([first, last]) = sum.ends {
            span.first = self.number(line, first, word)?;
            span.last = self.number(line, last, word)?;
        }
        if let Some(outside) = [span.first, span.last].into_iter().find(|&n| span.first <= span.last && !whole.holds(n))
        {
            return Err(Fault::Outside(format!("{} = {outside}", whole.index.spelling), whole).at(word.position));
        }

        // The zero is the sum of no terms. Its sign keeps `x sum(…)` from reading as `x(0)`.
        out.push(word.with_mark('('));
        if span.first >= span.last {
            out.extend([word.with_mark('+'), word.with(TokenKind::Number(0.0))]);
        }
        let outer = self.values[sum.index];
        for value in span.first..=span.last {
            self.values[sum.index] = Some(value);
            self.spend("+()".len(), word)?;
            out.extend([word.with_mark('+'), tokens[sum.term.start - 1].with_mark('(')]);
            self.write(line, &tokens[sum.term.clone()], out)?;
            out.push(close.with_mark(')'));
        }
        self.values[sum.index] = outer;
        out.push(close.with_mark(')'));
        Ok(())
    }
}
