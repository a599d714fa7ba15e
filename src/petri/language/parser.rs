//! From text to an expression's tree, by precedence climbing.

use std::ops::Range;

use super::lexer::{Source, Token};
use super::syntax::{Arithmetic, Comparison, Expression, Form, Operator};
use crate::error::{Error, Result};
use crate::input::{FIT_TICKS, Span, parse_duration};

const MOST_BYTES: usize = 100_000;
const MOST_LEVELS: usize = 200;

/// How tightly the prefix operators bind, on the scale of [`infix`].
const NOT: u8 = 4;
const MINUS: u8 = 10;

/// An operator with how tightly it binds.
fn infix(sign: &str) -> Option<(Operator, u8)> {
    let compare = |comparison| (Operator::Compare(comparison), 5);
    let arithmetic = |arithmetic, power| (Operator::Arithmetic(arithmetic), power);
    Some(match sign {
        "@+" => (Operator::After, 1),
        "or" | "||" => (Operator::Or, 2),
        "and" | "&&" => (Operator::And, 3),
        "==" => compare(Comparison::Equal),
        "!=" => compare(Comparison::Unequal),
        "<" => compare(Comparison::Less),
        "<=" => compare(Comparison::AtMost),
        ">" => compare(Comparison::Greater),
        ">=" => compare(Comparison::AtLeast),
        "in" => (Operator::In, 5),
        "++" => (Operator::Join, 6),
        ".." => (Operator::Range, 7),
        "+" => arithmetic(Arithmetic::Add, 8),
        "-" => arithmetic(Arithmetic::Subtract, 8),
        "*" => arithmetic(Arithmetic::Multiply, 9),
        "/" | "per" => arithmetic(Arithmetic::Divide, 9),
        "//" => arithmetic(Arithmetic::Quotient, 9),
        "%" => arithmetic(Arithmetic::Remainder, 9),
        "^" => arithmetic(Arithmetic::Power, 11),
        "with" => (Operator::With, 12),
        _ => return None,
    })
}

/// Parses `text`, which was written within `around`.
pub(crate) fn parse(text: &str, around: &Span) -> Result<Expression> {
    let source = Source::new(text, around);
    if text.len() > MOST_BYTES {
        return Err(source
            .error(
                0..1,
                format!("this expression is longer than {MOST_BYTES} bytes"),
            )
            .remedy("split it into constants, functions or measures"));
    }
    if let Ok(ticks) = parse_duration(text) {
        return Ok(Expression::new(
            Form::Duration(ticks),
            source.span(0..text.len()),
        ));
    }
    let (token, extent) = source.token(0)?;
    let mut parser = Parser {
        source,
        token,
        extent,
        last_end: 0,
        depth: 0,
    };
    let expression = parser.expression(0)?;
    match parser.token {
        Token::End => Ok(expression),
        _ => Err(parser.expected("an operator")),
    }
}

struct Parser<'a> {
    source: Source<'a>,
    /// The next token and its extent.
    token: Token,
    extent: Range<usize>,
    last_end: usize,
    depth: usize,
}

impl Parser<'_> {
    fn advance(&mut self) -> Result<()> {
        self.last_end = self.extent.end;
        (self.token, self.extent) = self.source.token(self.last_end)?;
        Ok(())
    }

    fn accept(&mut self, sign: &'static str) -> Result<bool> {
        let found = self.token == Token::Sign(sign);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, sign: &'static str) -> Result<()> {
        match self.accept(sign)? {
            true => Ok(()),
            false => Err(self.expected(&format!("`{sign}`"))),
        }
    }

    fn expected(&self, what: &str) -> Error {
        let error = |problem| self.source.error(self.extent.clone(), problem);
        match self.token {
            Token::End => {
                error(format!("the expression ends where {what} should come")).remedy("complete it")
            }
            Token::Sign("=") => error("a single `=` does not compare".into()).remedy("write `==`"),
            _ => error(format!(
                "expected {what}, but found `{}`",
                &self.source.text[self.extent.clone()]
            ))
            .remedy(
                "check the brackets, commas and operators; write decimals with a point, as in 0.5",
            ),
        }
    }

    fn too_deep(&self) -> Error {
        self.source
            .error(self.extent.clone(), format!("this expression is nested more than {MOST_LEVELS} deep"))
            .remedy("split it up; for a long chain, write sum([a, b, c]), all([a, b, c]) or any([a, b, c])")
    }

    /// A node that reaches from `start` to the last token read.
    fn node(&self, start: usize, form: Form) -> Result<Expression> {
        let node = Expression::new(form, self.source.span(start..self.last_end.max(start)));
        if node.height > MOST_LEVELS {
            Err(self.too_deep())
        } else {
            Ok(node)
        }
    }

    /// Takes in every operator that binds more tightly than `floor`.
    fn expression(&mut self, floor: u8) -> Result<Expression> {
        self.depth += 1;
        if self.depth > MOST_LEVELS {
            return Err(self.too_deep());
        }
        let start = self.extent.start;
        let mut left = self.operand()?;
        while let Token::Sign(sign) = self.token {
            let form = match (sign, infix(sign)) {
                (".", _) => {
                    self.advance()?;
                    Form::Field(Box::new(left), self.name()?)
                }
                ("[", _) => {
                    self.advance()?;
                    Form::Binary(Operator::Index, Box::new([left, self.closed_by("]")?]))
                }
                (_, Some((operator, power))) if power > floor => {
                    self.advance()?;
                    let right = self.expression(power - u8::from(sign == "^"))?;
                    Form::Binary(operator, Box::new([left, right]))
                }
                _ => break,
            };
            left = self.node(start, form)?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn closed_by(&mut self, sign: &'static str) -> Result<Expression> {
        let inside = self.expression(0)?;
        self.expect(sign).map(|()| inside)
    }

    fn name(&mut self) -> Result<String> {
        match self.token.clone() {
            Token::Name(name) => self.advance().map(|()| name),
            _ => Err(self.expected("a name")),
        }
    }

    fn operand(&mut self) -> Result<Expression> {
        let token = self.token.clone();
        let start = self.extent.start;
        match token {
            // A plain token need not be written before its delay.
            Token::Sign("@+") => return self.node(start, Form::Unit),
            Token::Sign("true" | "false" | "not" | "!" | "-" | "if" | "(" | "[" | "{") => {
                self.advance()?
            }
            Token::Sign(_) | Token::End => return Err(self.expected("a value")),
            _ => self.advance()?,
        }
        let form = match token {
            Token::Int(number) => Form::Int(number),
            Token::Real(number) => Form::Real(number),
            Token::Duration(ticks) => Form::Duration(ticks),
            Token::Fit(failures) => Form::Binary(
                Operator::Arithmetic(Arithmetic::Divide),
                Box::new([
                    self.node(start, Form::Real(failures))?,
                    self.node(start, Form::Duration(FIT_TICKS))?,
                ]),
            ),
            Token::Name(name) if self.accept("(")? => {
                Form::Call(name, self.items(")", |parser| parser.expression(0))?)
            }
            Token::Name(name) => Form::Name(name),
            Token::Sign("not" | "!") => Form::Not(Box::new(self.expression(NOT)?)),
            Token::Sign("-") => Form::Minus(Box::new(self.expression(MINUS)?)),
            Token::Sign("if") => Form::If(Box::new([
                self.closed_by("then")?,
                self.closed_by("else")?,
                self.expression(1)?,
            ])),
            Token::Sign("(") if self.accept(")")? => Form::Unit,
            Token::Sign("(") => return self.closed_by(")"),
            Token::Sign("[") => self.list()?,
            Token::Sign("{") => Form::Record(self.items("}", Self::field)?),
            _ => Form::Bool(token == Token::Sign("true")),
        };
        self.node(start, form)
    }

    fn field(&mut self) -> Result<(String, Expression)> {
        let name = self.name()?;
        self.expect("=")?;
        Ok((name, self.expression(0)?))
    }

    fn list(&mut self) -> Result<Form> {
        let mut items = Vec::new();
        while !self.accept("]")? {
            let item = self.expression(0)?;
            if items.is_empty() && self.accept("for")? {
                return self.comprehension(item);
            }
            items.push(item);
            self.separator("]")?;
        }
        Ok(Form::List(items))
    }

    fn comprehension(&mut self, item: Expression) -> Result<Form> {
        let name = self.name()?;
        self.expect("in")?;
        let list = self.expression(0)?;
        let filter = match self.accept("if")? {
            true => self.expression(0)?,
            false => self.node(self.last_end, Form::Bool(true))?,
        };
        self.expect("]")?;
        Ok(Form::Each(name, Box::new([item, list, filter])))
    }

    fn items<T>(
        &mut self,
        close: &'static str,
        item: fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.accept(close)? {
            items.push(item(self)?);
            self.separator(close)?;
        }
        Ok(items)
    }

    fn separator(&mut self, close: &'static str) -> Result<()> {
        match self.token == Token::Sign(close) || self.accept(",")? {
            true => Ok(()),
            false => Err(self.expected(&format!("`,` or `{close}`"))),
        }
    }
}
