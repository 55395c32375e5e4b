//! Reads what JSON writes without quotes: numbers, `true`, `false` and `null`.

use super::tape::Node;
use crate::text::quoted;

/// A word runs on while this holds, so that `01`, `1.2.3` and `1true` are one wrong value and not two right ones.
#[inline]
pub fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.' | b'_')
}

/// The value of `word`, or why it has none that can be kept.
pub fn parse_word(word: &str) -> Result<Node, String> {
    match word {
        "null" => Ok(Node::Null),
        "true" => Ok(Node::Bool(true)),
        "false" => Ok(Node::Bool(false)),
        // These three are not JSON, but Python writes them.
        "NaN" => Ok(Node::Float(f64::NAN)),
        "Infinity" => Ok(Node::Float(f64::INFINITY)),
        "-Infinity" => Ok(Node::Float(f64::NEG_INFINITY)),
        // No integer type keeps this sign.
        "-0" => Ok(Node::Float(-0.0)),
        _ => match form_of(word.as_bytes()) {
            Some(Form::Integer) => parse_integer(word),
            Some(Form::Float) => parse_float(word),
            None => Err(not_json(word)),
        },
    }
}

enum Form {
    Integer,
    Float,
}

fn form_of(word: &[u8]) -> Option<Form> {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then(|| &text[count..])
    }
    let magnitude = word.strip_prefix(b"-").unwrap_or(word);
    let mut rest = magnitude.strip_prefix(b"0").or_else(|| after_digits(magnitude))?;
    if rest.is_empty() {
        return Some(Form::Integer);
    }
    if let [b'.', fraction @ ..] = rest {
        rest = after_digits(fraction)?;
    }
    if let [b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..] = rest {
        rest = after_digits(exponent)?;
    }
    rest.is_empty().then_some(Form::Float)
}

fn parse_integer(word: &str) -> Result<Node, String> {
    let node = if word.starts_with('-') {
        word.parse().map(Node::Negative).or_else(|_| word.parse().map(Box::new).map(Node::WideNegative))
    } else {
        word.parse().map(Node::Unsigned).or_else(|_| word.parse().map(Box::new).map(Node::WideUnsigned))
    };
    node.map_err(|_| {
        format!("the integer {} is too large to keep: it needs more than 128 bits; write it as a string", quoted(word))
    })
}

fn parse_float(word: &str) -> Result<Node, String> {
    let is_zero = || word.bytes().take_while(|byte| !matches!(byte, b'e' | b'E')).all(|byte| byte <= b'0');
    let fault = match word.parse::<f64>() {
        Ok(value) if value == 0.0 && !is_zero() => "too small for a 64-bit float, and would become 0",
        Ok(value) if value.is_finite() => return Ok(Node::Float(value)),
        _ => "too large for a 64-bit float",
    };
    Err(format!("the number {} is {fault}; write it as a string", quoted(word)))
}

#[cold]
fn not_json(word: &str) -> String {
    let cause = match word.trim_start_matches(['-', '+']).to_ascii_lowercase().as_bytes() {
        b"nan" | b"inf" | b"infinity" => "is not JSON; NaN, Infinity and -Infinity are taken, spelled just so",
        b"true" | b"false" | b"null" | b"none" => "is not JSON, which writes true, false and null",
        [b'0', b'0'..=b'9', ..] => "is not a JSON number: it has a leading zero",
        [] | [b'0'..=b'9' | b'.', ..] => "is not a JSON number",
        _ => "is not JSON: a string takes double quotes",
    };
    format!("{} {cause}", quoted(word))
}
