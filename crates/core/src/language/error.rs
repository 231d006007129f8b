//! What can be wrong with a model, and the one place where that is put into words.
//!
//! An [`Error`] is a kind and a position. The kind carries the pieces of text that its message needs, so that `fixes`
//! can build an edit from the same pieces. A common mistake has a kind of its own, whose message says what to write.

use super::late;
use super::limits::{MAX_NESTING, MAX_OPERATIONS, MAX_SOURCES, MAX_TEXT, MAX_VARIABLES};
use super::rules::MAX_RULES;
use crate::text::{exact, excerpt, list};
use std::fmt;
use std::ops::Range;

/// The most definitions of a cycle that a message names. One can be thousands long.
const MAX_NAMED: usize = 12;

/// A position in model text. Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1 };
}

#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    /// Boxed, so that the results of the recursive parser take little stack.
    pub kind: Box<ErrorKind>,
    pub position: Position,
}

/// What to suggest for a name that has no value.
#[derive(Clone, Debug, PartialEq)]
pub enum Hint {
    /// Nothing is like it, so it needs a definition.
    Define,
    /// It is these names with no `*` between them.
    Product(Vec<String>),
    /// It is a misspelling of this name.
    Similar(String),
    /// It is the `dx` of `dx/dt`, for this variable.
    Rate(String),
    /// It is called like a function.
    Function,
    /// It is `and`, `or` or `not`.
    Logic,
}

/// A lone `String` is the name or the token at fault, as it was typed.
#[derive(Clone, Debug, PartialEq)]
pub enum ErrorKind {
    /// The text needs one of the `late` parts, which have not come yet.
    NotLoaded,

    // Limits.
    TooLong,
    TooManyVariables,
    TooDeep,
    TooLarge,

    // Tokens.
    StrangeCharacter(char),
    BadNumber(String),
    HugeNumber(String),
    /// The digits before and after the comma.
    DecimalComma(String, String),
    /// A number whose exponent is also a name, such as the `2` and `E1` of `2E1`.
    NumberOrProduct(String, String),
    /// What may be an equation's number, with its brackets.
    NumberOrFactor(String),

    // LaTeX. A command has no backslash here.
    UnknownCommand(String),
    /// With the command that should hold one.
    NotAName(String),
    /// With what should end it.
    Unfinished(&'static str),
    CasesForm,

    // Declarations.
    NoEquation,
    /// With the keyword that its first word may be a misspelling of.
    UnreadableLine(Option<String>),
    HighDerivative,
    NotLinear(String),
    StartOfRate(String),
    NotAtZero(String),
    Reserved(String),
    /// What is defined, and the line of its first definition.
    DefinedTwice(String, usize),
    NotAVariable(String),
    NoStart(String),
    /// Several names with no value or variables with no start. The hint is for the first name.
    Missing {
        values: Vec<String>,
        starts: Vec<String>,
        hint: Hint,
    },
    /// The definitions in the cycle.
    Circular(Vec<String>),

    // Expressions.
    UnknownName(String, Hint),
    TwoNumbers(String, String),
    Unclosed,
    Unopened,
    Unexpected(String),
    /// With the token that it should follow.
    MissingValue(String),
    /// The two readings of `a/b c`, and the bytes of the text that either would replace.
    AmbiguousDivision([String; 2], Range<usize>),
    NeedsBrackets(String),
    Arity {
        function: String,
        fewest: usize,
        most: usize,
        given: usize,
    },

    // Delays.
    /// The name, and what its bracket holds.
    NotADelay(String, String),
    /// The name, and the number in its bracket.
    ValueAtTime(String, String),
    ParameterOfTime(String),
    DelayedConstant(String),
    DelayedArgument(String),
    DelayFromAnotherTime,
    /// With the names of the parameters that set it.
    NegativeDelay {
        names: Vec<String>,
        length: f64,
    },

    // Steps.
    StepsAndRates,
    /// A left side that is meant as a step, such as `x(n+1)` or `x(t+1) - x(t)`.
    StepForm(String),
    NotStepped(String),
    RateOfStep(String),
    NextOfFormula(String),
    VaryingLag,
    /// With the names of the parameters that set it.
    FractionalLag {
        names: Vec<String>,
        length: f64,
    },

    // Events.
    EventForm,
    WhenForm,
    SetsParameter(String),
    SetsFormula(String),
    SetTwice(String),
    VaryingEventTime,
    UndefinedEventTime,
    PeriodNotPositive(f64),
    EventBetweenSteps,

    // Noise.
    NoiseForm,
    TooManySources,
    NonlinearNoise(String),
    DelayedNoise(String),
    MisplacedNoise(String),

    // Rules.
    RuleForm,
    TooManyRules,
    RuleSetsOther(String),
    RuleSetsTwice(String),

    /// A fault in the use of classes, as `classes` words it.
    Classes(String),

    // Starting values.
    VaryingStart(String),
    UndefinedStart(String),
    NegativeStart(String, f64),
    HistoryReadsState(String),

    // A statement that does not follow its grammar.
    RangeForm,
    RangeOnFormula,
    TimeForm,
    HarvestForm,
    PopulationForm,
    HistoryForm,
    AssumeForm,
}

/// Whether a comma between these digits could be a thousands separator.
pub fn may_mark_thousands(whole: &str, rest: &str) -> bool {
    rest.len() == "000".len() && whole != "0"
}

impl ErrorKind {
    pub fn at(self, position: Position) -> Error {
        Error { kind: Box::new(self), position }
    }

    /// The messages that a slider or a number field can bring about, which the page has from the start.
    fn early_message(&self) -> String {
        use ErrorKind::*;
        match self {
            NegativeDelay { names, length } => negative_delay(names, *length),
            FractionalLag { names, length } => format!(
                "In a model that steps, a lag is a whole number of steps, but this one is {}. Change {}.",
                exact(*length),
                if names.is_empty() { "it".into() } else { list(names, "or") }
            ),
            UndefinedEventTime => "The time of this event is undefined. Look for a division by zero.".into(),
            PeriodNotPositive(period) => {
                format!("The period of an event must be above zero, but this one is {}.", exact(*period))
            }
            EventBetweenSteps => {
                "In a model that steps, an event must fall on a step. Make its times whole numbers of steps.".into()
            }
            UndefinedStart(x) => format!(
                "{x}(0) is undefined with these parameters. Look for a division by zero, or the root or logarithm of a negative number."
            ),
            NegativeStart(x, value) => {
                format!("{x} is a population, so it cannot start at the negative value {}.", exact(*value))
            }
            _ => "This model cannot be read until the rest of Creel has loaded.".into(),
        }
    }

    pub(super) fn message(&self) -> String {
        use ErrorKind::*;
        match self {
            NotLoaded | NegativeDelay { .. } | FractionalLag { .. } | UndefinedEventTime | PeriodNotPositive(_) => self.early_message(),
            EventBetweenSteps | UndefinedStart(_) | NegativeStart(..) => self.early_message(),
            TooLong => format!("The model is longer than the limit of {} KB of text.", MAX_TEXT / 1024),
            TooManyVariables => format!("The model has more than the limit of {MAX_VARIABLES} variables."),
            TooDeep => format!(
                "Brackets, powers and functions are nested past the limit of {MAX_NESTING} deep. Give a part its own name, on a line of its own."
            ),
            TooLarge => format!(
                "With its functions and delays written out, the model is too large: the limit is {MAX_OPERATIONS} operations."
            ),
            NoEquation => "The model has no equation yet. Start with a line such as dx/dt = r*x.".into(),
            StrangeCharacter(c) => strange_character(*c),
            BadNumber(text) => format!("{} is not a number. Write numbers like 12, 0.5 or 2e-3.", excerpt(text)),
            HugeNumber(text) => format!("{} is too large a number; the largest is about 1e308.", excerpt(text)),
            DecimalComma(whole, rest) if may_mark_thousands(whole, rest) => {
                format!("A number cannot hold a comma. Write {whole}{rest}, or {whole}.{rest} if you mean a decimal.")
            }
            DecimalComma(whole, rest) => format!("Decimals take a point, not a comma: write {whole}.{rest}."),
            NumberOrProduct(number, name) => format!("{number}{name} reads two ways, since {name} is a name. Write {number}*{name} for the product, or {number}{}+{} for the number.", &name[..1], &name[1..]),
            NumberOrFactor(text) => format!("{text} reads two ways. Remove it if it is the equation's number, or put * before it for a factor."),
            UnknownCommand(command) => format!("The LaTeX command \\{} has no meaning in a model. Remove it, or write that part plainly.", excerpt(command)),
            NotAName(command) => format!("\\{command} can hold only one name here. Put # before a comment."),
            Unfinished(end) => format!("This LaTeX is unfinished: {end} is missing."),
            CasesForm => "Each row of cases needs a value, & and a test, and the last a value, & and \\text{otherwise}.".into(),
            TwoNumbers(a, b) => format!("Two numbers stand side by side. Write {a}{b} for one number, or {a}*{b} for a product."),
            UnreadableLine(Some(keyword)) => format!("This line cannot be read. Should it start with {keyword}?"),
            UnreadableLine(None) => {
                "This line defines nothing. Write dx/dt = … or x(t+1) = … for an equation, x(0) = … for a start or r = … for a value, or put # before a comment.".into()
            }
            HighDerivative => "An equation may be of first or second order, in one variable. Write x' = v, and give v an equation.".into(),
            NotLinear(x) => format!("This equation cannot be solved for {x}', since it is not linear in it. Write it as {x}' = …."),
            StartOfRate(x) => format!("{x}'(0) needs an equation for {x}''. With one for {x}', give {x}(0) alone."),
            Missing { values, starts, hint } => missing(values, starts, hint),
            NotAtZero(x) => format!("A starting value is written {x}(0) = …, whenever the run starts. A line such as time 1990 to 2020 sets the start."),
            Reserved(name) => format!("{name} already has a meaning in the language. Choose another name."),
            DefinedTwice(what, line) => format!("{what} is defined twice: it is already on line {line}. Remove or rename one."),
            UnknownName(name, hint) => unknown_name(&excerpt(name), hint),
            NotAVariable(x) => format!("{x} is not a variable, since it has no equation. Add a line d{x}/dt = … or {x}(t+1) = …, or check the spelling."),
            NoStart(x) => format!("{x} has no starting value. Add a line such as {x}(0) = 1."),
            Circular(names) if names.len() == 1 => format!("{} is defined by itself. Write it in terms of other things.", names[0]),
            Circular(names) => format!(
                "{} are defined by each other, in a circle. Write one of them in terms of other things.",
                list(&names[..names.len().min(MAX_NAMED)], "and")
            ),
            Unclosed => "This bracket ( is never closed. Add a ) where it should end.".into(),
            Unopened => "This bracket ) closes nothing. Remove it, or add a ( before it.".into(),
            Unexpected(token) => unexpected(token),
            MissingValue(after) => format!("A number or a name is missing after {after}."),
            AmbiguousDivision([first, second], _) => format!("A product with no * after a division reads two ways. Write {first} or {second}."),
            NeedsBrackets(f) => format!("{f} is a function: write its argument in brackets straight after it, as in {f}(…)."),
            Arity { function, fewest, most, given } => {
                let more = if most > fewest { " or more" } else { "" };
                let s = if *most == 1 { "" } else { "s" };
                format!("{function} takes {fewest}{more} argument{s}, but has {given} here. Commas separate arguments, and decimals take a point.")
            }
            NotADelay(x, inside) => format!(
                "{x}({inside}) is not a delay. A delay looks back from t, as in {x}(t - 2). For a product, write {x}*({inside})."
            ),
            ValueAtTime(x, inside) => format!(
                "{x}({inside}) reads two ways. Write {x}*{inside} for a product. Only a variable's start, as in x(0), and a delay, as in x(t - 2), name another time."
            ),
            ParameterOfTime(p) => format!("{p} is a parameter and does not change with time. Write {p}, or {p}*t for a product."),
            DelayedConstant(c) => format!("{c} does not change with time, so it has no delay. Write {c} alone, or {c}*(…) for a product."),
            DelayedArgument(u) => format!("{u} is an argument and cannot be delayed. Delay what is passed in, as in f(x(t - 2)), or write {u}*(…) for a product."),
            DelayFromAnotherTime => "A delay looks back from t itself, but this function is given something else for its t.".into(),
            StepsAndRates => "A model either steps, as in x(t+1) = …, or flows, as in dx/dt = …, and this one does both. Write every equation in one form. For a yearly change within a flow, use an event, as in every 1: x = 0.8 x.".into(),
            StepForm(x) => format!("A step is written {x}(t+1) = …, with t for the time and nothing else on the left. On the right, {x} is the present value and {x}(t-1) the one before."),
            NotStepped(x) => format!("{x} is not a variable, since it has no equation. Add a line {x}(t+1) = …, or check the spelling."),
            RateOfStep(x) => format!("A model that steps has no rates. Write {x}(t+1) - {x} for the change in one step."),
            NextOfFormula(f) => format!("{f} is a formula, and only a variable has a next value. Write {f} out, with x(t+1) for each variable x."),
            VaryingLag => "In a model that steps, a lag is a fixed, whole number of steps, as in x(t - 2).".into(),
            EventForm => "Write an event as in every 1: x = 0.8 x, or at 10: x = x + 5, y = 0, or when x > 80: x = 40.".into(),
            WhenForm => "A when line needs a comparison, as in when x > 80: x = 40. For a time, write at 10: x = 40.".into(),
            SetsParameter(p) => format!("{p} is a parameter, which an event cannot change. Write {p}(0) = … in place of {p} = …, to make it a variable."),
            SetsFormula(f) => format!("{f} is defined by a formula, so an event cannot set it. Set a variable, which has a line such as {f}(0) = 1."),
            SetTwice(x) => format!("This event sets {x} twice. Put the second on a line of its own, to follow the first."),
            VaryingEventTime => "The time of an event must be a number or a formula of parameters. For one that the run decides, write when x > 80: ….".into(),
            RuleForm => "Write a rule as its name, a colon and what it sets, as in rule half the stock: E = x/2.".into(),
            TooManyRules => format!("The model has more than the limit of {MAX_RULES} rules."),
            RuleSetsOther(x) => format!("A rule sets parameters, such as the E of E = 20, and {x} is not one. To change a variable, use an event, as in every 1: x = 0.8 x."),
            RuleSetsTwice(p) => format!("This rule sets {p} twice. Remove one."),
            NoiseForm => "List the sources of noise with commas between them, as in noise w, v. Scale one where it is used, as in sigma w.".into(),
            TooManySources => format!("The model has more than the limit of {MAX_SOURCES} sources of noise."),
            NonlinearNoise(w) => format!("In a rate, {w} is white noise, which has no value at any one moment, so it must enter linearly, as in sigma x {w}. For a function of noise, draw it once a year, as in every 1: z = {w}, and use z."),
            DelayedNoise(w) => format!("{w} is noise, so it can neither be read at another time nor set a delay. Keep what it gives in a variable, and use that."),
            MisplacedNoise(w) => format!("{w} is noise, which has a value only in a step, a rate or what an event sets. Keep it in a variable, and use that here."),
            Classes(message) => message.clone(),
            VaryingStart(x) => format!("{x}(0) must be a number or a formula of parameters. For another variable's start, write it as y(0)."),
            HistoryReadsState(x) => format!("The history of {x} must be a formula of t and parameters, with no variable in it."),
            RangeForm => "A slider's range is two numbers, the smaller first, as in [0, 2.5]. For grouping, use round brackets.".into(),
            RangeOnFormula => "Only a number, or a formula of numbers alone, can have a slider's range, as in r = 0.8 [0, 3].".into(),
            TimeForm => "Write the time span with two numbers, the earlier first, as in time 0 to 50.".into(),
            HarvestForm => "Write a harvest as in harvest q*E*x: effort E, price p, cost c. The effort is one name; price and cost may be left out.".into(),
            PopulationForm => "List the populations with commas between them, as in population x, y.".into(),
            HistoryForm => "Write a history as in history x = 10 + t.".into(),
            AssumeForm => "An assume line needs a comparison, as in assume r > q*E.".into(),
        }
    }
}

fn negative_delay(names: &[String], length: f64) -> String {
    let delay = if names.is_empty() { "This delay".into() } else { format!("The delay set by {}", list(names, "and")) };
    if length.is_finite() {
        format!("{delay} is {}, which asks for a value from the future. A delay must be zero or more.", exact(length))
    } else {
        format!("{delay} is undefined. Look for a division by zero.")
    }
}

fn strange_character(c: char) -> String {
    let advice = match c {
        '|' => "Write abs(x) for a size, and max(a, b) for one test or another.",
        '&' => "Multiply two tests to ask for both: (a > 0)*(b > 0).",
        '%' => "Write a percentage as 20%, a remainder as mod(a, b), and a comment after #.",
        '_' | '₀'..='₉' => {
            "A name starts with a letter, and its subscript holds only letters and digits. A step is x_{t+1}, with t."
        }
        '\0' | '\u{fffd}' => "The text may have been saved in another encoding; save it as UTF-8.",
        _ => "Remove it, or put # before a comment.",
    };
    let shown = if c.is_control() { format!("U+{:04X}", c as u32) } else { format!("“{c}”") };
    format!("The character {shown} has no meaning here. {advice}")
}

fn unexpected(token: &str) -> String {
    let advice = match token {
        "=" => "A line defines one thing; to test whether two are equal, write ==.",
        "[" | "]" | "{" | "}" => "A bracket needs a partner of its own shape, and a slider's range follows a number.",
        "," => "A line defines one thing.",
        "'" => "Only a variable has a rate, as in x'.",
        _ => "Check what stands before it.",
    };
    format!("“{}” does not belong here. {advice}", excerpt(token))
}

fn missing(values: &[String], starts: &[String], hint: &Hint) -> String {
    let mut sentences = Vec::new();
    let mut examples = Vec::new();
    for (names, what, suffix) in [(values, "value", ""), (starts, "starting value", "(0)")] {
        let names: Vec<String> = names.iter().map(|name| excerpt(name)).collect();
        let Some(first) = names.first() else { continue };
        let verb = if names.len() == 1 { "has" } else { "have" };
        sentences.push(format!("{} {verb} no {what}.", list(&names, "and")));
        examples.push(format!("{first}{suffix} = 1"));
    }
    sentences.push(format!("Add a line for each, such as {}.", list(&examples, "or")));
    match hint {
        Hint::Product(names) => sentences.push(format!("For a product, write {}.", names.join("*"))),
        Hint::Similar(other) => sentences.push(format!("Or did you mean {other} for {}?", excerpt(&values[0]))),
        _ => {}
    }
    sentences.join(" ")
}

fn unknown_name(name: &str, hint: &Hint) -> String {
    match hint {
        Hint::Define => format!("{name} has no value. Add a line such as {name} = 1, or check the spelling."),
        Hint::Product(names) => {
            format!("{name} is read as one name, which has no value. For a product, write {}.", names.join("*"))
        }
        Hint::Similar(other) => {
            format!("{name} has no value. Did you mean {other}? If not, add a line such as {name} = 1.")
        }
        Hint::Rate(x) => format!("{name} has no value. On a right-hand side, write the rate of {x} as {x}'."),
        Hint::Function => format!(
            "{name} is not defined. Add a line such as {name}(u) = … for a function, or {name} = 1 for a factor."
        ),
        Hint::Logic => format!(
            "{name} is not part of the language. Write (a > 0)*(b > 0) for both tests, and max(a > 0, b > 0) for either."
        ),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let message = late::parts().map_or(ErrorKind::early_message as fn(&ErrorKind) -> String, |parts| parts.message);
        f.write_str(&message(&self.kind))
    }
}
