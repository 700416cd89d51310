//! The grammar. Powers bind tighter than a leading minus and group to the right: `-x^2` is `-(x^2)`.

use hxlab_core::units::Unit;

use crate::tokens::{self, Token};
use crate::{Result, refuse};

const DEEPEST: usize = 64;

/// A part of a formula, with the text it was written as.
#[derive(Clone, Debug)]
pub(crate) struct Node<'a> {
    pub text: &'a str,
    pub form: Form<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form<'a> {
    Number(f64, Unit),
    Text(&'a str),
    Name { name: &'a str, quoted: bool },
    Negative(Box<Node<'a>>),
    Not(Box<Node<'a>>),
    Binary(&'static str, Box<Node<'a>>, Box<Node<'a>>),
    Call(&'a str, Vec<Node<'a>>),
}

pub(crate) fn parse(source: &str) -> Result<Node<'_>> {
    let mut parser = Parser { source, tokens: tokens::split(source)?, next: 0 };
    let node = parser.expression(0, 0)?;
    match parser.tokens.get(parser.next) {
        Some(&(_, start, end)) => refuse!("`{}` is unexpected after `{}`", &source[start..end], source[..start].trim()),
        None => Ok(node),
    }
}

struct Parser<'a> {
    source: &'a str,
    tokens: Vec<(Token<'a>, usize, usize)>,
    next: usize,
}

const COMPARISON: u8 = 4;
const POWER: u8 = 7;

/// A token's operator and how tightly it binds.
fn operator(token: &Token<'_>) -> Option<(&'static str, u8)> {
    match *token {
        Token::Sign("~") => Some(("~", 0)),
        Token::Word("or") => Some(("or", 1)),
        Token::Word("and") => Some(("and", 2)),
        Token::Sign(sign @ ("=" | "==" | "!=" | "<" | "<=" | ">" | ">=")) => Some((sign, COMPARISON)),
        Token::Sign(sign @ ("+" | "-")) => Some((sign, 5)),
        Token::Sign(sign @ ("*" | "/")) => Some((sign, 6)),
        Token::Sign("^") => Some(("^", POWER)),
        _ => None,
    }
}

impl<'a> Parser<'a> {
    fn expression(&mut self, weakest: u8, depth: usize) -> Result<Node<'a>> {
        if depth > DEEPEST {
            refuse!("the formula is nested more than {DEEPEST} deep. Split it into several");
        }
        let first = self.next;
        let mut left = self.operand(depth)?;
        while let Some((sign, strength)) = self.tokens.get(self.next).and_then(|(token, ..)| operator(token))
            && strength >= weakest
        {
            self.next += 1;
            let right = self.expression(if strength == POWER { POWER } else { strength + 1 }, depth + 1)?;
            left = self.node(first, Form::Binary(sign, Box::new(left), Box::new(right)));
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Node<'a>> {
        let first = self.next;
        let Some((token, ..)) = self.tokens.get(first).cloned() else {
            refuse!("the formula ends where a number or a name should follow");
        };
        self.next += 1;
        let form = match token {
            Token::Number(value, unit) => Form::Number(value, unit),
            Token::Text(text) => Form::Text(text),
            Token::Quoted(name) => Form::Name { name, quoted: true },
            Token::Word("not") => Form::Not(Box::new(self.expression(COMPARISON, depth + 1)?)),
            Token::Word(name) if self.take("(") => {
                let mut arguments = vec![self.expression(1, depth + 1)?];
                while self.take(",") {
                    arguments.push(self.expression(1, depth + 1)?);
                }
                self.close()?;
                Form::Call(name, arguments)
            }
            Token::Word(name) => Form::Name { name, quoted: false },
            Token::Sign("+") => self.expression(POWER, depth + 1)?.form,
            Token::Sign("-") => match self.expression(POWER, depth + 1)? {
                // -5[°C] is a temperature, not the negative of one.
                Node { form: Form::Number(value, unit), .. } => Form::Number(-value, unit),
                other => Form::Negative(Box::new(other)),
            },
            Token::Sign("(") => {
                let inner = self.expression(1, depth + 1)?;
                self.close()?;
                inner.form
            }
            Token::Sign(sign) => refuse!("`{sign}` stands where a number or a name should"),
        };
        Ok(self.node(first, form))
    }

    fn take(&mut self, sign: &'static str) -> bool {
        let found = self.tokens.get(self.next).is_some_and(|(token, ..)| *token == Token::Sign(sign));
        self.next += usize::from(found);
        found
    }

    fn close(&mut self) -> Result<()> {
        if !self.take(")") {
            refuse!("a `)` is missing after `{}`", self.source[..self.tokens[self.next - 1].2].trim());
        }
        Ok(())
    }

    fn node(&self, first: usize, form: Form<'a>) -> Node<'a> {
        Node { text: &self.source[self.tokens[first].1..self.tokens[self.next - 1].2], form }
    }
}
