//! What differs between the languages within a line: names, comments, strings, operators and functions. A user's text
//! reaches a script only through here, and cannot break out of its comment or string.

use crate::language::syntax::Relation;
use crate::scenario::Error;
use crate::text::{choices, excerpt};

/// A language that a scenario can be exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// With SciPy and Matplotlib.
    Python,
    /// With deSolve.
    R,
    /// Octave or MATLAB.
    Octave,
    /// XPPAUT.
    Xpp,
}

/// The names that every script has a use for.
const SHARED: &str = "t state rates outputs model times result start past history sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log log10 sqrt abs sign floor min max pi if else";
/// The keywords of each language, and the names that its script uses besides.
const PYTHON: &str = "np plt solve_ivp pieces bisect starts states axes range len zip print solution int float False None True and as assert async await break class continue def del elif except finally for from global import in is lambda nonlocal not or pass raise return try while with yield";
const R: &str = "parms repeat while function for in next break TRUE FALSE NULL Inf NaN NA NA_integer_ NA_real_ NA_character_ NA_complex_";
const R_CALLS: &str = "c list seq library ode dede lagvalue par matplot legend title length rbind unlist";
const OCTAVE: &str = "ans break case catch classdef continue do elseif end end_try_catch end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor endproperties endspmd endswitch endwhile for function global otherwise parfor persistent return spmd switch try until unwind_protect unwind_protect_cleanup while mod pick recall zeros linspace numel odeset ode45 ode23s subplot plot semilogy legend xlabel title figure row creel_model";
const XPP: &str = "atan2 delay ln then heav ceil flr ran del_shft normal besselj bessely besseli erf erfc hom_bcs shift not int sum of mod poisson lgamma ishift set end nxxqq mouse_x mouse_y mouse_vx mouse_vy arg1 arg2 arg3 arg4 arg5 arg6 arg7 arg8 arg9";

/// The longest names. MATLAB and XPPAUT have short limits, and in the others a longer name would only be unreadable.
const MAX_NAME: usize = 200;
const MAX_OCTAVE_NAME: usize = 60;
const MAX_XPP_NAME: usize = 9;
/// The most characters in a comment, which has to fit on one of XPPAUT's lines.
const MAX_COMMENT: usize = 200;

/// Whether a character could end a line, or reverse the direction in which an editor shows the code after it.
fn changes_layout(c: char) -> bool {
    c.is_control() || c.is_whitespace() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

impl Language {
    /// Each language with its key in the API, its label, and its files' ending.
    #[doc(hidden)]
    pub const ALL: [(Language, &str, &str, &str); 4] = [
        (Language::Python, "python", "Python", "py"),
        (Language::R, "r", "R", "R"),
        (Language::Octave, "octave", "Octave or MATLAB", "m"),
        (Language::Xpp, "xpp", "XPPAUT", "ode"),
    ];

    #[doc(hidden)]
    pub fn named(key: &str) -> Result<Language, Error> {
        if let Some((language, ..)) = Language::ALL.iter().find(|(_, known, ..)| known.eq_ignore_ascii_case(key)) {
            return Ok(*language);
        }
        let advice = choices(key, &Language::ALL.map(|(_, known, ..)| known));
        Err(Error::new(format!("Creel cannot export to “{}”. {advice}", excerpt(key))))
    }

    /// The nearest name to `key` that the language takes and that is not among `taken`, to which it is added.
    pub(super) fn name(self, key: &str, taken: &mut Vec<String>) -> String {
        let (own, longest) = match self {
            Language::Python => (PYTHON, MAX_NAME),
            Language::R => (R, MAX_NAME),
            Language::Octave => (OCTAVE, MAX_OCTAVE_NAME),
            Language::Xpp => (XPP, MAX_XPP_NAME),
        };

        let same = |a: &str, b: &str| if self == Language::Xpp { a.eq_ignore_ascii_case(b) } else { a == b };
        let plain: String = key.chars().map(|c| if c.is_ascii_alphanumeric() || c == '_' { c } else { 'u' }).collect();
        let attempt = |k: usize| {
            let ending = match k {
                0 => String::new(),
                1 => "_".to_owned(),
                k => format!("_{k}"),
            };
            format!("{}{ending}", &plain[..plain.len().min(longest - ending.len())])
        };
        let is_free = |name: &String| {
            !SHARED
                .split(' ')
                .chain(own.split(' '))
                .chain(taken.iter().map(String::as_str))
                .any(|other| same(other, name))
        };

        let name = (0..).map(attempt).find(is_free).unwrap_or_default();
        taken.push(name.clone());
        name
    }

    /// R tells a function from a number of the same name, so only a function has to keep off those that a script calls.
    pub(super) fn function_name(self, key: &str, taken: &mut Vec<String>) -> String {
        let is_called = self == Language::R && R_CALLS.split(' ').any(|called| called == key);
        self.name(&format!("{key}{}", if is_called { "_" } else { "" }), taken)
    }

    /// Words on one line, with nothing that a reader of comments obeys: XPPAUT expands brackets and joins lines even there.
    pub(super) fn comment(self, words: &str) -> String {
        let is_active = |c: char| changes_layout(c) || (self == Language::Xpp && "\\[]".contains(c));
        let words: String = words.chars().take(MAX_COMMENT).map(|c| if is_active(c) { ' ' } else { c }).collect();
        let sign = if self == Language::Octave { '%' } else { '#' };
        format!("{sign} {}", words.trim())
    }

    /// Words as a string literal.
    pub(super) fn string(self, words: &str) -> String {
        let words = words.replace(changes_layout, " ");
        match self {
            Language::Octave => format!("'{}'", words.replace('\'', "''")),
            // Matplotlib sets what lies between dollar signs as mathematics.
            Language::Python => {
                format!("\"{}\"", words.replace('\\', "\\\\").replace('"', "\\\"").replace('$', "\\\\$"))
            }
            _ => format!("\"{}\"", words.replace('\\', "\\\\").replace('"', "\\\"")),
        }
    }

    /// A line that gives a name a value.
    pub(super) fn assignment(self, name: &str, value: &str, description: &str) -> String {
        let code = match self {
            Language::Python => format!("{name} = {value}"),
            Language::R => format!("{name} <- {value}"),
            Language::Octave => format!("{name} = {value};"),
            Language::Xpp if description.is_empty() => format!("{name}={value}"),
            Language::Xpp => return format!("{}\n{name}={value}", self.comment(description)),
        };
        if description.is_empty() { code } else { format!("{code}  {}", self.comment(description)) }
    }

    pub(super) fn relation(self, relation: Relation) -> &'static str {
        match relation {
            Relation::Less => "<",
            Relation::LessEq => "<=",
            Relation::Greater => ">",
            Relation::GreaterEq => ">=",
            Relation::Equal => "==",
            Relation::NotEqual if self == Language::Octave => "~=",
            Relation::NotEqual => "!=",
        }
    }

    /// A call of one of the model language's functions of one argument.
    pub(super) fn function(self, name: &str, argument: &str) -> String {
        match (self, name) {
            (Language::Xpp, "floor") => format!("flr({argument})"),
            (Language::Xpp, "asinh" | "acosh") => {
                format!("ln(({argument})+sqrt(({argument})^2{}1))", if name == "asinh" { '+' } else { '-' })
            }
            (Language::Xpp, "atanh") => format!("(ln((1+({argument}))/(1-({argument})))/2)"),
            (Language::Python, "asin" | "acos" | "atan" | "asinh" | "acosh" | "atanh") => {
                format!("np.arc{}({argument})", &name[1..])
            }
            _ => {
                let module = if self == Language::Python { "np." } else { "" };
                let name = if name == "ln" { "log" } else { name };
                format!("{module}{name}({argument})")
            }
        }
    }

    pub(super) fn conditional(self, test: &str, yes: &str, no: &str) -> String {
        match self {
            Language::Python => format!("({yes} if {test} else {no})"),
            Language::R => format!("(if ({test}) {yes} else {no})"),
            Language::Octave => format!("pick({test}, {yes}, {no})"),
            Language::Xpp => format!("(if({test})then({yes})else({no}))"),
        }
    }
}
