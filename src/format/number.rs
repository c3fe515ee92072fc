//! Weights as text, exactly as C's `strtod` reads them and `%g` prints them.

use std::io::Write;

use super::{Diagnostic, Text};

/// The number that all of `field` spells. NaN and infinities count.
#[inline]
pub(crate) fn parse_float(field: &str) -> Option<f64> {
    fast_float2::parse(field).ok().or_else(|| parse_hexadecimal(field))
}

/// The weight that `text` spells between any blanks, if every semiring has it.
pub(crate) fn parse_cost(text: &[u8]) -> Option<f64> {
    parse_float(str::from_utf8(text.trim_ascii()).ok()?)
        .filter(|&cost| cost as f32 > f32::NEG_INFINITY)
}

/// The cost of the probability that `text` spells, if that is above 0 and at most 1.
pub(super) fn parse_probability(text: &str) -> Option<f64> {
    parse_cost(text.as_bytes()).filter(|&p| p > 0.0 && p <= 1.0).map(|p| 0.0 - p.ln())
}

/// Why `field`, a slice of `text`, is no probability.
#[cold]
pub(super) fn bad_probability(text: &Text, field: &str) -> Diagnostic {
    text.error_at(field, "a probability is above 0 and at most 1")
}

#[cold]
fn parse_hexadecimal(field: &str) -> Option<f64> {
    let sign = if field.starts_with('-') { -1.0 } else { 1.0 };
    let field = field.strip_prefix(['-', '+']).unwrap_or(field).to_ascii_lowercase();
    let field = field.strip_prefix("0x")?;
    let (digits, exponent) = field.split_once('p').unwrap_or((field, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let exponent = exponent.parse::<i32>().ok()?.saturating_sub(4 * fraction.len() as i32);
    Some(sign * mantissa as f64 * 2f64.powi(exponent))
}

/// Why `field`, a slice of `text`, is no weight.
#[cold]
pub(super) fn bad_weight(text: &Text, field: &str) -> Diagnostic {
    bad_weight_at(field, |message| text.error_at(field, message))
}

/// The same, with the error that `located` makes of a message.
pub(super) fn bad_weight_at(field: &str, located: impl Fn(String) -> Diagnostic) -> Diagnostic {
    let error = |message: &str| located(format!("the weight `{field}` {message}"));
    let number = field.trim_ascii().trim_matches('"');
    let (pointed, joined) = (number.replace(',', "."), number.replace(',', ""));
    // Commas that group thousands have three digits after them, and no lone zero before.
    let whole = number.split('.').next().unwrap_or_default().trim_start_matches(['-', '+']);
    let is_grouped = whole.split_once(',').is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && rest.split(',').all(|group| group.len() == 3)
            && parse_float(&joined).is_some()
    });
    let is_decimal = pointed != number && parse_float(&pointed).is_some();
    match (is_grouped, is_decimal) {
        _ if parse_float(field).is_some() => {
            error("is not a cost").hint("NaN and minus infinity belong to no semiring")
        }
        (true, true) => error("has a comma").hint(format!(
            "write {joined} if it groups thousands; a decimal comma must be a point"
        )),
        (true, false) => error("has a comma").hint(format!("write it without: {joined}")),
        (false, true) => {
            error("has a decimal comma").hint(format!("write it with a decimal point: {pointed}"))
        }
        (false, false) => error("is not a number"),
    }
}

/// Appends `cost` as `fstprint` would.
#[inline]
pub(crate) fn push_weight(text: &mut Vec<u8>, cost: f64) {
    push_general(text, cost, 9);
}

/// Appends `value` as `%.{precision}g` would, with OpenFst's names for what is not finite.
pub(crate) fn push_general(text: &mut Vec<u8>, value: f64, precision: usize) {
    if value.is_nan() {
        return text.extend(b"BadNumber");
    }
    if value.is_sign_negative() {
        text.push(b'-');
    }
    if value == 0.0 || value.is_infinite() {
        return text.extend(if value == 0.0 { "0" } else { "Infinity" }.as_bytes());
    }
    let precision = precision.clamp(1, 17);
    let (mut digits, exponent) = round(value.abs(), precision);
    while digits % 10 == 0 {
        digits /= 10;
    }
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(digits).as_bytes();
    let scientific = !(-4..precision as i32).contains(&exponent);
    let whole = if scientific { 1 } else { exponent + 1 };
    if whole <= 0 {
        text.extend(&b"0.000"[..(2 - whole) as usize]);
        text.extend(digits);
    } else if let Some((whole, fraction @ [_, ..])) = digits.split_at_checked(whole as usize) {
        text.extend(whole);
        text.push(b'.');
        text.extend(fraction);
    } else {
        text.extend(digits);
        text.resize(text.len() + whole as usize - digits.len(), b'0');
    }
    if scientific {
        write!(text, "e{exponent:+03}").expect("a vector takes all writes");
    }
}

/// The eight decimal digits of `number`, one to a byte, with the first in the lowest.
#[inline(always)]
pub(super) fn eight_digits(number: u32) -> u64 {
    // Split it into fours, those into pairs and those into digits, all parts in one product.
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
    let pairs = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | (pairs - 10 * tens) << 8
}

const POWERS_OF_TEN: [u64; 20] = {
    let (mut powers, mut i) = ([1; 20], 1);
    while i < 20 {
        powers[i] = powers[i - 1] * 10;
        i += 1;
    }
    powers
};

/// The first `precision` digits of `value`, rounded half to even, and the power of ten of the first.
#[inline]
fn round(value: f64, precision: usize) -> (u64, i32) {
    // `value` is mantissa / 2^shift, so in the usual range its digits are one exact product away.
    let bits = value.to_bits();
    let (mantissa, shift) = (bits & ((1 << 52) - 1) | 1 << 52, 1075 - (bits >> 52) as i32);
    // 1233 / 4096 is log₁₀ 2: this guess is the exponent or one less.
    let guess = ((52 - shift) * 1233) >> 12;
    for exponent in [guess, guess + 1] {
        let scale = POWERS_OF_TEN.get((precision as i32 - 1 - exponent) as usize);
        let (Some(&scale), 1..120) = (scale, shift) else { break };
        let product = u128::from(mantissa) * u128::from(scale);
        let odd = (product >> shift) & 1;
        let digits = ((product + (1 << (shift - 1)) - 1 + odd) >> shift) as u64;
        if digits < POWERS_OF_TEN[precision] {
            return (digits, exponent);
        }
    }
    round_slowly(value, precision)
}

#[cold]
fn round_slowly(value: f64, precision: usize) -> (u64, i32) {
    let text = format!("{value:.*e}", precision - 1).replace('.', "");
    let parts = text.split_once('e').and_then(|(d, e)| d.parse().ok().zip(e.parse().ok()));
    parts.expect("Rust prints digits and an exponent")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_rounding_agrees_with_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let value = match rng.u8(..3) {
                0 => f64::from(f32::from_bits(rng.u32(1..0x7F80_0000))),
                1 => f64::from(rng.u32(1..)) / f64::from(1 << rng.u8(..30)),
                _ => 10f64.powi(rng.i32(-12..12)) * (1.0 - rng.f64() * 1e-8),
            };
            let precision = rng.usize(1..=17);
            assert_eq!(round(value, precision), round_slowly(value, precision), "{value}");
        }
    }
}
