//! Reads a formula: one expression, or named steps of which the last is the result.
//!
//! ```text
//! step    = [name "="] sum
//! sum     = ["+" | "-"] product {("+" | "-") product}
//! product = factor {("*" | "/") factor}
//! factor  = ("+" | "-") factor | atom ["^" factor]
//! atom    = number | name | "(" sum ")"
//! ```

use dashu_base::Sign;

use super::expression::{Expression, Node, Role};
use super::lex::{Position, Token, tokens};
use crate::Result;
use crate::error::ensure;

pub(crate) const MAX_LENGTH: usize = 200_000;
pub(crate) const MAX_NESTING: usize = 100;
pub(crate) const MAX_EXPONENT: u64 = 1_000;

/// The steps in order. Only the last may lack a name.
pub(crate) fn parse_steps(text: &str) -> Result<Vec<(Option<String>, Expression)>> {
    ensure!(
        text.chars().count() <= MAX_LENGTH,
        TooLarge,
        "the formula is longer than the limit of {MAX_LENGTH} characters; name its repeated parts as steps"
    );
    let mut parser = Parser { tokens: join_continued_lines(tokens(text)?), at: 0, depth: 0 };
    let mut steps: Vec<(Option<String>, Expression)> = Vec::new();
    loop {
        while parser.take(&Token::Break) {}
        let start = parser.position();
        match steps.last() {
            Some(_) if parser.peek() == &Token::End => return Ok(steps),
            Some((None, _)) => {
                return Err(start.error("only the last line may lack a name; write each step as name = ..."));
            }
            _ => {}
        }
        let name = parser.step_name();
        if name.is_some() && steps.iter().any(|(earlier, _)| *earlier == name) {
            return Err(start.error("an earlier step has this name; rename one"));
        }
        steps.push((name, parser.sum()?));
        match parser.peek() {
            Token::Break | Token::End => {}
            Token::Symbol(')') => return Err(parser.position().error("this ) closes nothing")),
            _ => return Err(parser.missing_operator()),
        }
    }
}

/// A line goes on inside parentheses, and across a break with an operator on either side.
fn join_continued_lines(mut tokens: Vec<(Token, Position)>) -> Vec<(Token, Position)> {
    tokens.dedup_by(|a, b| a.0 == Token::Break && b.0 == Token::Break);
    let is_operator = |token: &Token| matches!(token, Token::Symbol('+' | '-' | '*' | '/' | '^' | '='));
    let mut open = 0i64;
    let mut joined: Vec<(Token, Position)> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        open += i64::from(token.0 == Token::Symbol('(')) - i64::from(token.0 == Token::Symbol(')'));
        let continues =
            || open > 0 || joined.last().is_some_and(|last| is_operator(&last.0)) || is_operator(&tokens[index + 1].0);
        if token.0 != Token::Break || !continues() {
            joined.push(token.clone());
        }
    }
    joined
}

struct Parser {
    tokens: Vec<(Token, Position)>,
    at: usize,
    depth: usize,
}

impl Parser {
    fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn position(&self) -> Position {
        self.tokens[self.at].1
    }

    fn take(&mut self, token: &Token) -> bool {
        let found = self.peek() == token;
        self.at += usize::from(found);
        found
    }

    fn take_either<T>(&mut self, choices: [(char, T); 2]) -> Option<T> {
        choices.into_iter().find(|(symbol, _)| self.take(&Token::Symbol(*symbol))).map(|(_, meaning)| meaning)
    }

    fn sign(&mut self) -> Option<Sign> {
        self.take_either([('+', Sign::Positive), ('-', Sign::Negative)])
    }

    fn missing_operator(&self) -> crate::Error {
        self.position().error("expected an operator; write products with *, as in 2*n1")
    }

    fn step_name(&mut self) -> Option<String> {
        let [(Token::Name(name), _), (Token::Symbol('='), _), ..] = &self.tokens[self.at..] else { return None };
        self.at += 2;
        Some(name.clone())
    }

    fn sum(&mut self) -> Result<Expression> {
        let mut terms = vec![(self.sign().unwrap_or(Sign::Positive), self.product()?)];
        while let Some(sign) = self.sign() {
            terms.push((sign, self.product()?));
        }
        Ok(Expression::sum(terms))
    }

    fn product(&mut self) -> Result<Expression> {
        let mut factors = vec![(Role::Multiplies, self.factor()?)];
        while let Some(role) = self.take_either([('*', Role::Multiplies), ('/', Role::Divides)]) {
            factors.push((role, self.factor()?));
        }
        Ok(Expression::product(factors))
    }

    /// Every way to nest passes through here.
    fn factor(&mut self) -> Result<Expression> {
        ensure!(
            self.depth <= MAX_NESTING,
            TooLarge,
            "the formula nests deeper than the limit of {MAX_NESTING}; name its inner parts as steps"
        );
        self.depth += 1;
        let factor = match self.sign() {
            Some(sign) => Expression::sum(vec![(sign, self.factor()?)]),
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(factor)
    }

    fn power(&mut self) -> Result<Expression> {
        let base = self.atom()?;
        if !self.take(&Token::Symbol('^')) {
            return Ok(base);
        }
        let exponent = self.factor()?;
        ensure!(
            !matches!(exponent.node(), Node::Number(value, _) if *value > MAX_EXPONENT.into()),
            TooLarge,
            "an exponent is past the limit of {MAX_EXPONENT}; use a smaller one"
        );
        Ok(Node::Power(base, exponent).into())
    }

    fn atom(&mut self) -> Result<Expression> {
        let (token, position) = self.tokens[self.at].clone();
        let atom = match token {
            Token::Number(value, digits) => Node::Number(value, digits).into(),
            Token::Name(name) => Node::Variable(name).into(),
            Token::Symbol('(') => {
                self.at += 1;
                let inner = self.sum()?;
                match self.peek() {
                    Token::Symbol(')') => inner,
                    Token::End | Token::Symbol('=') => return Err(position.error("this ( is never closed")),
                    _ => return Err(self.missing_operator()),
                }
            }
            _ => return Err(position.error("expected a number, a variable or (")),
        };
        self.at += 1;
        Ok(atom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;
    use crate::testing::seeded;
    use dashu_ratio::RBig;
    use proptest::collection::vec;
    use proptest::prelude::*;

    fn parse(text: &str) -> Result<Expression> {
        Ok(parse_steps(text)?.pop().unwrap().1)
    }

    fn value(text: &str) -> Result<Option<String>> {
        Ok(parse(text)?.evaluate::<RBig>(&mut |_| Ok(None))?.map(|value| value.to_string()))
    }

    fn expressions() -> impl Strategy<Value = Expression> {
        let leaves =
            prop_oneof!["[0-9]{1,2}(\\.[0-9]{1,3})?", "n1|n12|union|J|t12_3"].prop_map(|text| parse(&text).unwrap());
        leaves.prop_recursive(5, 40, 4, |inner| {
            let sign = prop_oneof![Just(Sign::Positive), Just(Sign::Negative)];
            let role = prop_oneof![Just(Role::Multiplies), Just(Role::Divides)];
            prop_oneof![
                vec((sign, inner.clone()), 1..4).prop_map(Expression::sum),
                vec((role, inner.clone()), 1..4).prop_map(Expression::product),
                (inner.clone(), inner).prop_map(|(base, exponent)| Node::Power(base, exponent).into()),
            ]
        })
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn a_printed_expression_reads_back(expression in expressions()) {
            prop_assert_eq!(parse(&expression.to_string()), Ok(expression));
        }

        #[test]
        fn noise_is_read_or_refused_within_its_line(text in "[-+*/^(){}_,=;. n1e−·#]{0,16}") {
            match parse(&text) {
                Ok(expression) => prop_assert_eq!(parse(&expression.to_string()), Ok(expression)),
                Err(Error::Syntax { line, column, .. }) => {
                    prop_assert!(line == 1 && column <= text.chars().count() + 1)
                }
                Err(other) => prop_assert!(matches!(other, Error::TooLarge(_))),
            }
        }
    }

    #[test]
    fn precedence_is_that_of_mathematics() {
        for (text, expected) in [
            ("-2^2", "-4"),
            ("2^3^2", "512"),
            ("2^-1*4", "2"),
            ("8/4/2", "1"),
            ("1-2-3", "-4"),
            ("2*-3", "-6"),
            ("0.1+0.2", "3/10"),
            ("1 +\n2\n- (3\n*4)", "-9"),
        ] {
            assert_eq!(value(text), Ok(Some(expected.into())), "{text}");
        }
        assert_eq!(value("1/(2-2)"), Ok(None));
        assert_eq!(value("0^-1"), Ok(None));
    }

    #[test]
    fn typed_symbols_mean_the_plain_ones() {
        assert_eq!(parse("(n_{1, 2} − n_21) × n_1 · 2 ** 3"), parse("(n12-n12)*n1*2^3"));
    }

    #[test]
    fn errors_point_at_their_column() {
        for (text, expected) in [
            ("n1 + * n2", 6),
            ("2n1", 2),
            ("(n1 + n2", 1),
            ("n1)", 3),
            ("n1 − ", 5),
            ("n1 $", 4),
            ("", 1),
            ("1.2.3", 1),
        ] {
            assert!(
                matches!(parse(text), Err(Error::Syntax { column, .. }) if column == expected),
                "{text}: {:?}",
                parse(text)
            );
        }
    }

    #[test]
    fn limits_refuse() {
        for text in [
            "(".repeat(5000),
            "-".repeat(5000),
            "2^".repeat(5000),
            "1+".repeat(MAX_LENGTH),
            "2^1001".into(),
            "2^(2^20)".into(),
            "(9^999)^999".into(),
        ] {
            assert!(matches!(value(&text), Err(Error::TooLarge(_))), "{}", &text[..5]);
        }
    }
}
