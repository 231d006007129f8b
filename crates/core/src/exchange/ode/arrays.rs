//! Makes Creel's classes of an `.ode` file's arrays. They have been written out by now, which gives each member the
//! meaning that it has in XPPAUT. Here the members are found again by their names, and spelt `x[3]`. Lines that differ only
//! by their class then become one line again.

use super::Line;
use super::statement::{Statement, StatementKind};
use crate::language::is_reserved;
use std::collections::HashSet;

/// The longest array that can have an index, and the longest sum.
const MAX_MEMBERS: usize = 1000;
/// Fewer lines than this are clearer written out.
const FEWEST_ROLLED: usize = 3;

/// Names that are one stem with the numbers from `first` to `last`.
pub struct Array {
    pub stem: String,
    first: usize,
    last: usize,
    index: String,
    /// How far apart XPPAUT stores its members, if they are evenly spaced. `shift` counts in those places.
    pub stride: Option<isize>,
}

#[derive(Default)]
pub struct Arrays {
    arrays: Vec<Array>,
    /// The index of every sum.
    pub summed: String,
}

fn is_in_a_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// `("x", 3)` for `x3`.
fn stem_and_number(name: &str) -> Option<(&str, usize)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let number: usize = name[stem.len()..].parse().ok()?;
    (number.to_string() == name[stem.len()..]).then_some((stem, number))
}

/// The names that the file puts before a square bracket or hands to `shift`, in lower case and without their numbers.
fn written_stems(text: &str) -> HashSet<String> {
    let text = text.to_lowercase();
    let indexed = text.split('[').filter_map(|before| before.rsplit(|c| !is_in_a_name(c)).next());
    let shifted =
        text.split("shift(").skip(1).filter_map(|after| after.trim_start().split(|c| !is_in_a_name(c)).next());
    indexed.chain(shifted.filter_map(|name| Some(stem_and_number(name)?.0))).map(str::to_owned).collect()
}

impl Arrays {
    /// `defined` has the spelling of what each statement defines, and `fresh` gives a name like this one that is free.
    pub fn find(
        text: &str,
        statements: &[Statement],
        defined: &[String],
        fresh: &mut dyn FnMut(&str) -> String,
    ) -> Arrays {
        let stems = written_stems(text);
        let mut arrays: Vec<Array> = Vec::new();
        let mut tried = HashSet::new();
        for (stem, _) in defined.iter().filter_map(|name| stem_and_number(name)) {
            if !stems.contains(&stem.to_lowercase()) || is_reserved(stem) || !tried.insert(stem) {
                continue;
            }
            let member =
                |(at, name): (usize, &String)| Some((stem_and_number(name).filter(|found| found.0 == stem)?.1, at));
            let mut members: Vec<(usize, usize)> = defined.iter().enumerate().filter_map(member).collect();
            members.sort_unstable();

            let (first, last) = (members[0].0, members[members.len() - 1].0);
            if last - first + 1 == members.len() && last < MAX_MEMBERS {
                let stride = stride(statements, &members.iter().map(|&(_, at)| at).collect::<Vec<_>>());
                arrays.push(Array { stem: stem.to_owned(), first, last, index: String::new(), stride });
            }
        }

        // An index cannot have the name of an array, nor that of a function's argument.
        let mut fresh = |letters: &str| {
            let arguments = statements
                .iter()
                .filter_map(|one| if let StatementKind::Function(all) = &one.kind { Some(all) } else { None });
            let is_used =
                |name: &str| stems.contains(name) || arguments.clone().flatten().any(|argument| argument == name);
            let mut names =
                (1..).flat_map(|length| letters.chars().map(move |letter| letter.to_string().repeat(length)));
            names.find(|name| !is_used(name) && fresh(name) == *name).unwrap_or_default()
        };
        let summed = fresh("ilm");
        for at in 0..arrays.len() {
            let alike =
                arrays[..at].iter().find(|other| (other.first, other.last) == (arrays[at].first, arrays[at].last));
            arrays[at].index = alike.map_or_else(|| fresh("jkn"), |other| other.index.clone());
        }
        Arrays { arrays, summed }
    }

    /// The array that has this name, and its number there.
    pub fn member(&self, name: &str) -> Option<(&Array, usize)> {
        let (stem, number) = stem_and_number(name)?;
        let array =
            self.arrays.iter().find(|array| array.stem == stem && (array.first..=array.last).contains(&number))?;
        Some((array, number))
    }

    /// The lines with classes for their arrays, after a line for each index.
    pub fn rolled(&self, lines: Vec<Line>) -> Vec<Line> {
        let mut indices: Vec<String> = Vec::new();
        for Array { index, first, last, .. } in &self.arrays {
            let line = format!("index {index} = {first} to {last}");
            if !indices.contains(&line) {
                indices.push(line);
            }
        }
        let opening = format!("sum({} = ", self.summed);
        let last = |sum: &str| sum.split_once(" to ")?.1.split_once(',')?.0.parse().ok();
        let sums = lines.iter().flat_map(|line| line.text.split(&opening).skip(1));
        if let Some(last) = sums.map(|sum| last(sum).unwrap_or(MAX_MEMBERS - 1)).max() {
            indices.push(format!("index {} = 0 to {last}", self.summed));
        }
        if indices.is_empty() {
            return lines;
        }

        // The copies of one line of the file need not be neighbours, since a block interleaves its lines.
        let mut groups: Vec<Vec<Instance>> = Vec::new();
        for line in &lines {
            let instance = Instance::of(line, self);
            match groups.iter_mut().rev().find(|group| instance.follows(group)) {
                Some(group) => group.push(instance),
                None => groups.push(vec![instance]),
            }
        }

        let mut rolled: Vec<Line> = groups.iter().flat_map(|group| written(group)).collect();
        // A comment on the first line is the model's title.
        let after_title = rolled.iter().take_while(|line| line.text.starts_with('#')).count();
        rolled.splice(after_title..after_title, indices.into_iter().map(|text| Line { origin: 1, text }));
        rolled
    }
}

/// The even spacing of these statements among those that XPPAUT stores with them.
fn stride(statements: &[Statement], members: &[usize]) -> Option<isize> {
    let store = |statement: &Statement| match statement.kind {
        StatementKind::Derived => StatementKind::Parameter,
        ref kind => kind.clone(),
    };
    let own = store(&statements[members[0]]);
    let stored: Vec<usize> = (0..statements.len()).filter(|&at| store(&statements[at]) == own).collect();
    let places: Vec<isize> =
        members.iter().map(|at| Some(stored.binary_search(at).ok()? as isize)).collect::<Option<_>>()?;
    let stride = places.get(1).map_or(1, |second| second - places[0]);
    places.windows(2).all(|pair| pair[1] - pair[0] == stride).then_some(stride)
}

#[derive(PartialEq)]
enum Piece<'a> {
    Text(&'a str),
    /// The text before its number, which for a rate starts with `d`.
    Member(&'a str, isize),
    Whole(isize),
}

/// A line of model text, cut at what may differ from one class to the next.
struct Instance<'a> {
    origin: usize,
    pieces: Vec<Piece<'a>>,
    comment: &'a str,
    /// The array and the class that the line defines.
    defines: Option<(&'a Array, isize)>,
}

impl<'a> Instance<'a> {
    fn of(line: &'a Line, arrays: &'a Arrays) -> Instance<'a> {
        let (code, comment) = line.text.split_at(line.text.find('#').unwrap_or(line.text.len()));
        let mut instance = Instance { origin: line.origin, pieces: Vec::new(), comment, defines: None };
        let is_in_a_word = |c: char| is_in_a_name(c) || c == '.';
        let mut rest = code.trim_end();
        while let Some(first) = rest.chars().next() {
            let (word, after) =
                rest.split_at(rest.find(|c| is_in_a_word(c) != is_in_a_word(first)).unwrap_or(rest.len()));
            let name = if instance.pieces.is_empty() && after.starts_with("/dt") { &word[1..] } else { word };
            let is_an_exponent = matches!(instance.pieces[..], [.., Piece::Text(number), Piece::Text("-")]
                if number.starts_with(|c: char| c.is_ascii_digit()) && number.ends_with('e'));

            let piece = match (arrays.member(name), word.parse()) {
                (Some((array, number)), _) => {
                    if matches!(instance.pieces[..], [] | [Piece::Text("history"), _]) {
                        instance.defines = Some((array, number as isize));
                    }
                    Piece::Member(&word[..word.len() - number.to_string().len()], number as isize)
                }
                (None, Ok(number)) if is_in_a_word(first) && !is_an_exponent => Piece::Whole(number),
                _ => Piece::Text(word),
            };
            instance.pieces.push(piece);
            rest = after;
        }
        instance
    }

    /// Whether this is the next class of a group's line: each number in it stays as it is, or rises with the class.
    fn follows(&self, group: &[Instance]) -> bool {
        let (first, count) = (&group[0], group.len() as isize);
        let (Some((array, class)), Some((same, start))) = (self.defines, first.defines) else { return false };
        let second = group.get(1).unwrap_or(self);
        let fits = |((own, first), second): ((&Piece, &Piece), &Piece)| match (own, first) {
            _ if first == second => own == first,
            (Piece::Member(stem, own), Piece::Member(same, first)) => stem == same && *own == first + count,
            (Piece::Whole(own), Piece::Whole(first)) => *own - count == *first,
            _ => false,
        };
        (self.origin, self.comment, &array.stem, class) == (first.origin, first.comment, &same.stem, start + count)
            && self.pieces.len() == first.pieces.len()
            && self.pieces.iter().zip(&first.pieces).zip(&second.pieces).all(fits)
    }

    /// With `next`, whatever differs in that is written in terms of the index.
    fn line(&self, next: Option<&Instance>, ending: &str) -> Line {
        let (index, class) = self.defines.map_or(("", 0), |(array, class)| (array.index.as_str(), class));
        let moving = |number: isize| match number - class {
            0 => index.to_owned(),
            offset => format!("{index}{offset:+}"),
        };
        let mut text = String::new();
        for (at, piece) in self.pieces.iter().enumerate() {
            let moves = next.is_some_and(|next| next.pieces[at] != *piece);
            text += &match *piece {
                Piece::Text(text) => text.to_owned(),
                Piece::Member(stem, number) if moves => format!("{stem}[{}]", moving(number)),
                Piece::Member(stem, number) => format!("{stem}[{number}]"),
                Piece::Whole(number) if moves && number == class => index.to_owned(),
                Piece::Whole(number) if moves => format!("({})", moving(number)),
                Piece::Whole(number) => number.to_string(),
            };
        }
        let gap = if text.is_empty() || self.comment.is_empty() { "" } else { "  " };
        Line { origin: self.origin, text: format!("{text}{ending}{gap}{}", self.comment) }
    }
}

fn written(group: &[Instance]) -> Vec<Line> {
    let (Some((array, first)), FEWEST_ROLLED..) = (group[0].defines, group.len()) else {
        return group.iter().map(|instance| instance.line(None, "")).collect();
    };
    let last = first + group.len() as isize - 1;
    let is_whole = group.len() == array.last - array.first + 1;
    let ending = if is_whole { String::new() } else { format!("  for {} = {first} to {last}", array.index) };
    vec![group[0].line(Some(&group[1]), &ending)]
}
