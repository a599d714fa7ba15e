//! GreatSPN's expressions as trees.
//!
//! A tree keeps its spacing, so that what needs no translation stays as it was written.

const MOST_LEVELS: usize = 200;
const MOST_BYTES: usize = 100_000;

/// Each with how tightly it binds. A sign comes before any that it starts with. Those that GreatSPN
/// lacks are taken as the net's own language has them.
const INFIX: [(&str, u8); 19] = [
    ("<->", 1),
    ("->", 2),
    ("||", 3),
    ("or", 3),
    ("&&", 4),
    ("and", 4),
    ("==", COMPARISON),
    ("!=", COMPARISON),
    ("<=", COMPARISON),
    (">=", COMPARISON),
    ("<", COMPARISON),
    (">", COMPARISON),
    ("+", 7),
    ("-", 7),
    ("*", 8),
    ("//", 8),
    ("/", 8),
    ("%", 8),
    ("^", 10),
];
const PREFIX: [(&str, u8); 3] = [("!", 5), ("not", 5), ("-", 9)];
const COMPARISON: u8 = 6;

/// What is wrong with an expression.
pub(super) type Outcome<T> = Result<T, String>;

pub(super) struct Term<'a> {
    pub(super) form: Form<'a>,
    /// The spaces on either side, unless they belong to one of its parts.
    pub(super) spacing: [&'a str; 2],
    height: usize,
}

pub(super) enum Form<'a> {
    Number(&'a str),
    Name(&'a str),
    /// `#name`
    Tokens(&'a str),
    /// The name of a file or of a function outside the net, with its quotes.
    Quoted(&'a str),
    Group(Box<Term<'a>>),
    Prefix(&'static str, Box<Term<'a>>),
    Infix(&'static str, Box<[Term<'a>; 2]>),
    Call(&'a str, Vec<Term<'a>>),
}

impl<'a> Term<'a> {
    pub(super) fn parts(&self) -> &[Term<'a>] {
        match &self.form {
            Form::Group(part) | Form::Prefix(_, part) => std::slice::from_ref(part),
            Form::Infix(_, sides) => &sides[..],
            Form::Call(_, arguments) => arguments,
            _ => &[],
        }
    }

    /// Whether it, or anything within it, passes the test.
    pub(super) fn has(&self, test: &impl Fn(&Form<'a>) -> bool) -> bool {
        test(&self.form) || self.parts().iter().any(|part| part.has(test))
    }

    pub(super) fn is_condition(&self) -> bool {
        match &self.form {
            Form::Name(name) => is_truth(name),
            Form::Group(inside) => inside.is_condition(),
            Form::Prefix(sign, _) => *sign != "-",
            Form::Infix(sign, _) => binding(sign) <= COMPARISON,
            _ => false,
        }
    }

    /// Its value, if it is a number as it stands.
    pub(super) fn number(&self) -> Option<f64> {
        match &self.form {
            Form::Number(digits) => digits.parse().ok(),
            Form::Group(inside) => inside.number(),
            _ => None,
        }
    }
}

pub(super) fn is_truth(name: &str) -> bool {
    ["True", "False", "true", "false"].contains(&name)
}

pub(super) fn is_comparison(sign: &str) -> bool {
    binding(sign) == COMPARISON
}

fn binding(sign: &str) -> u8 {
    let found = INFIX.iter().find(|(other, _)| *other == sign);
    found.map_or(u8::MAX, |&(_, power)| power)
}

pub(super) fn parse(text: &str) -> Outcome<Term<'_>> {
    if text.len() > MOST_BYTES {
        return Err(format!("it is longer than {MOST_BYTES} bytes"));
    }
    let mut parser = Parser {
        rest: text,
        depth: 0,
    };
    let term = parser.term(0)?;
    match parser.rest {
        "" => Ok(term),
        _ => Err(parser.expected("an operator")),
    }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Takes in every operator that binds more tightly than `floor`.
    fn term(&mut self, floor: u8) -> Outcome<Term<'a>> {
        self.depth += 1;
        if self.depth > MOST_LEVELS {
            return Err(too_deep());
        }
        let before = self.take_while(char::is_whitespace);
        let form = self.operand()?;
        let mut left = node(form, [before, self.take_while(char::is_whitespace)])?;
        while let Some(&(sign, power)) = INFIX.iter().find(|(sign, _)| self.is_at(sign))
            && power > floor
        {
            self.accept(sign);
            let right = self.term(power)?;
            left = node(Form::Infix(sign, Box::new([left, right])), [""; 2])?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Outcome<Form<'a>> {
        if let Some((sign, power)) = PREFIX.into_iter().find(|(sign, _)| self.accept(sign)) {
            return Ok(Form::Prefix(sign, Box::new(self.term(power)?)));
        }
        if self.accept("(") {
            return Ok(Form::Group(Box::new(self.closed_by(")")?)));
        }
        if self.accept("#") {
            self.take_while(char::is_whitespace);
            return self.word("a place").map(Form::Tokens);
        }
        if self.is_at("when") || self.is_at("ever") {
            return self.cases();
        }
        if self
            .rest
            .starts_with(|c: char| c.is_ascii_digit() || c == '.')
        {
            return self.number();
        }
        if let Some(length) = self
            .rest
            .strip_prefix('"')
            .and_then(|inside| inside.find('"'))
        {
            return Ok(Form::Quoted(self.take(length + 2)));
        }
        let name = self.word("a value")?;
        let close = match self.rest.trim_start().chars().next() {
            Some('[') => "]",
            Some('(') => ")",
            _ => return Ok(Form::Name(name)),
        };
        self.rest = &self.rest.trim_start()[1..];
        let mut arguments = vec![self.term(0)?];
        while self.accept(",") {
            arguments.push(self.term(0)?);
        }
        self.expect(close).map(|()| Form::Call(name, arguments))
    }

    /// `when condition : value ; ever value ;`, the older way to write `If`.
    fn cases(&mut self) -> Outcome<Form<'a>> {
        if self.accept("ever") {
            return Ok(Form::Group(Box::new(self.closed_by(";")?)));
        }
        self.accept("when");
        let condition = self.closed_by(":")?;
        let value = self.closed_by(";")?;
        Ok(Form::Call(
            "If",
            vec![condition, value, self.term(u8::MAX)?],
        ))
    }

    fn number(&mut self) -> Outcome<Form<'a>> {
        let bytes = self.rest.as_bytes();
        let belongs = |&at: &usize| {
            bytes[at].is_ascii_digit()
                || b".eE".contains(&bytes[at])
                || b"+-".contains(&bytes[at]) && b"eE".contains(&bytes[at - 1])
        };
        let digits = self.take((0..bytes.len()).take_while(belongs).count());
        match digits.parse::<f64>() {
            Ok(_) => Ok(Form::Number(digits)),
            Err(_) => Err(format!("`{digits}` is not a number")),
        }
    }

    fn closed_by(&mut self, sign: &str) -> Outcome<Term<'a>> {
        let inside = self.term(0)?;
        self.expect(sign).map(|()| inside)
    }

    fn word(&mut self, what: &str) -> Outcome<&'a str> {
        match self.take_while(is_in_a_name) {
            "" => Err(self.expected(what)),
            word => Ok(word),
        }
    }

    /// A sign that is a word must not be the start of a longer one.
    fn is_at(&self, sign: &str) -> bool {
        (self.rest.strip_prefix(sign)).is_some_and(|after| {
            !(sign.starts_with(is_in_a_name) && after.starts_with(is_in_a_name))
        })
    }

    fn accept(&mut self, sign: &str) -> bool {
        let is_there = self.is_at(sign);
        if is_there {
            self.take(sign.len());
        }
        is_there
    }

    fn expect(&mut self, sign: &str) -> Outcome<()> {
        match self.accept(sign) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{sign}`"))),
        }
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("it ends where {what} should come"),
            rest => format!("{what} should come at `{rest:.20}`"),
        }
    }

    fn take_while(&mut self, suits: fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !suits(c)).unwrap_or(self.rest.len()))
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }
}

fn node<'a>(form: Form<'a>, spacing: [&'a str; 2]) -> Outcome<Term<'a>> {
    let mut term = Term {
        form,
        spacing,
        height: 1,
    };
    term.height += term
        .parts()
        .iter()
        .map(|part| part.height)
        .max()
        .unwrap_or(0);
    if term.height > MOST_LEVELS {
        Err(too_deep())
    } else {
        Ok(term)
    }
}

fn too_deep() -> String {
    format!("it is nested more than {MOST_LEVELS} deep")
}

pub(super) fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
