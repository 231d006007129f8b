//! Takes a line apart into what is repeated for each value of an index, and what is not.
//!
//! A definition is repeated whole if its left side has an index, and so is a line whose head, before its `:`, has one.
//! Otherwise each clause after the head is repeated within the line, so that an event still sets every class at once.

use super::expand::Expander;
use super::fault::Fault;
use super::subscript::{self, closing, find_mark, find_outside, split_at_commas, whole_number};
use super::survey::{Span, Survey, bounds, is_listing};
use crate::language::error::Error;
use crate::language::token::{Line, Token};

/// A line or a clause, without its `for`.
pub struct Template {
    pub tokens: Vec<Token>,
    /// The values for which it is repeated.
    pub over: Option<Span>,
}

pub enum Shape<'a> {
    Whole(Template),
    Clauses { head: &'a [Token], clauses: Vec<Template> },
}

impl Expander<'_> {
    pub fn shape<'l>(&self, line: &'l Line) -> Result<Shape<'l>, Error> {
        let tokens = &line.tokens[..];
        let colon = find_mark(tokens, ":");
        let head = match colon {
            _ if is_listing(line) => &tokens[..1],
            Some(colon) if free_index(self.survey, line, &tokens[..colon]).is_none() => &tokens[..=colon],
            _ => return self.template(line, tokens, if colon.is_some() { ":" } else { "=" }).map(Shape::Whole),
        };

        let mut clauses = Vec::new();
        for clause in split_at_commas(&tokens[head.len()..]) {
            let template = self.template(line, clause, "=")?;
            // Only what defines or lists something is repeated, and the effort or price of one harvest is neither.
            let is_repeated = colon.is_none() || find_mark(&template.tokens, "=").is_some();
            clauses.push(Template { over: template.over.filter(|_| is_repeated), ..template });
        }
        Ok(Shape::Clauses { head, clauses })
    }

    /// Its left side ends at this mark.
    fn template(&self, line: &Line, tokens: &[Token], end_of_left: &str) -> Result<Template, Error> {
        let starts_range = |at: &usize| tokens.get(at + 2).is_some_and(|sign| sign.is('=')) && *at > 0;
        let Some(at) = find_outside(tokens, &|token| token.is_word("for")).filter(starts_range) else {
            let left = &tokens[..find_mark(tokens, end_of_left).unwrap_or(tokens.len())];
            let over = free_index(self.survey, line, left).map(|index| self.survey.indices[index].0.clone());
            return Ok(Template { tokens: tokens.to_vec(), over });
        };

        let position = tokens[at].position;
        let end = find_mark(&tokens[at..], ",:[").map_or(tokens.len(), |length| at + length);
        let (name, ends) = bounds(&tokens[at + 1..end]).ok_or_else(|| Fault::ForForm.at(position))?;
        let index = self.survey.index(&name.key).ok_or_else(|| Fault::NotAnIndex(&name.spelling).at(position))?;
        let [Some(first), Some(last)] = ends.map(|end| whole_number(&line.with(end.to_vec()))) else {
            return Err(Fault::ForForm.at(position));
        };
        if first > last {
            return Err(Fault::ForForm.at(position));
        }

        let whole = &self.survey.indices[index].0;
        if let Some(outside) = [first, last].into_iter().find(|&end| !whole.holds(end)) {
            return Err(Fault::Outside(format!("{} = {outside}", name.spelling), whole).at(position));
        }
        let over = Some(Span { index: whole.index.clone(), first, last });
        Ok(Template { tokens: [&tokens[..at], &tokens[end..]].concat(), over })
    }
}

/// The first index that these tokens have in a subscript, outside any sum.
fn free_index(survey: &Survey, line: &Line, tokens: &[Token]) -> Option<usize> {
    let mut summed: Vec<(usize, usize)> = Vec::new();
    let mut subscript_end = 0;
    for (at, token) in tokens.iter().enumerate() {
        let Some(name) = token.name() else { continue };
        summed.retain(|&(_, end)| end > at);
        if let Some(index) = summed_index(survey, &tokens[at..]) {
            summed.push((index, closing(tokens, at + 1)?));
        } else if let Some(index) = survey.index(&name.key) {
            if at < subscript_end && summed.iter().all(|&(other, _)| other != index) {
                return Some(index);
            }
        } else if at >= subscript_end
            && let Some(inside) = subscript::after(&line.source, tokens, at)
        {
            subscript_end = inside.end;
        }
    }
    None
}

/// The index of the sum that these tokens start with.
pub fn summed_index(survey: &Survey, tokens: &[Token]) -> Option<usize> {
    let [word, open, index, next, ..] = tokens else { return None };
    (word.is_word("sum") && open.is('(') && next.is_any(",=")).then(|| survey.index(&index.name()?.key))?
}

/// The items of a right-hand side that is a list. A range after the last serves every item that has none of its own.
pub fn list_items(right: &[Token]) -> Vec<Vec<Token>> {
    let range = |item: &[Token]| {
        let open = item.iter().rposition(|token| token.is('[')).filter(|_| item[item.len() - 1].is(']'))?;
        item[open..].iter().any(|token| token.is(',')).then(|| item[open..].to_vec())
    };
    let items = split_at_commas(right);
    let shared = range(items[items.len() - 1]).unwrap_or_default();
    // Whatever is longer is no range, and is not copied for the parser to refuse.
    let shared = if shared.len() <= "[-1,-1]".len() { &shared[..] } else { &[] };
    items.into_iter().map(|item| [item, if range(item).is_some() { &[] } else { shared }].concat()).collect()
}
