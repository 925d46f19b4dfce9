//! What stands around the digits of an amount: signs, brackets, a currency or a percent sign.

/// The codes of ISO 4217, with some that the euro and other reforms replaced.
const CODES: &str = "\
    AED AFN ALL AMD ANG AOA ARS ATS AUD AWG AZN BAM BBD BDT BEF BGN BHD BIF BMD BND BOB BRL BSD \
    BTC BTN BWP BYN BZD CAD CDF CHF CLP CNH CNY COP CRC CUP CVE CZK DEM DJF DKK DOP DZD EGP ERN \
    ESP ETB EUR FIM FJD FKP FRF GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR \
    IQD IRR ISK ITL JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD \
    MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NLG NOK NPR NZD OMR PAB PEN \
    PGK PHP PKR PLN PYG QAR RMB RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN \
    SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XOF \
    XPF YER ZAR ZMW ZWG";
/// Currencies as shops abbreviate them, in any case and with or without a full stop.
const WORDS: [&str; 36] = [
    "kr", "dkr", "nkr", "skr", "zł", "ZŁ", "zl", "Kč", "KČ", "Ft", "lei", "kn", "din", "Fr", "sFr",
    "TL", "Rs", "Rp", "RM", "KSh", "DM", "S/", "Bs", "euro", "euros", "usd", "eur", "gbp", "chf",
    "руб", "р", "грн", "лв", "円", "元", "원",
];

/// A number with its decoration taken off.
pub(super) struct Amount<'a> {
    pub negative: bool,
    pub digits: &'a str,
    unit: Option<&'a str>,
}

impl<'a> Amount<'a> {
    /// Allows one sign and one unit, on either side. Brackets are an accountant's minus.
    #[inline]
    pub fn of(text: &'a str) -> Option<Self> {
        let bytes = text.as_bytes();
        if bytes.first()?.is_ascii_digit() && bytes.last()?.is_ascii_digit() {
            return Some(Self { negative: false, digits: text, unit: None });
        }
        Self::decorated(text)
    }

    fn decorated(text: &'a str) -> Option<Self> {
        let mut start = bytes_before_digits(text)?;
        let mut end = text.bytes().rposition(|byte| byte.is_ascii_digit())? + 1;
        // The point of `.5` is the number's, and that of `Fr.5` the currency's.
        if let Some(before) = text[..start].strip_suffix(['.', ','])
            && !before.ends_with(char::is_alphabetic)
        {
            start -= 1;
        }
        let mut after = &text[end..];
        match after.strip_prefix(['.', ',', ':']).map(|rest| (rest, rest.trim_start_matches(MINUS)))
        {
            // `5,-` is five and no cents.
            Some((dashes, rest)) if rest.len() < dashes.len() => after = rest,
            Some((rest, _)) => (after, end) = (rest, end + 1),
            None => {}
        }
        let (mut sign, mut unit, mut depth) = (None, None, 0);
        for (mut rest, bracket) in [(&text[..start], '('), (after, ')')] {
            while let Some(first) = rest.chars().next() {
                let mut length = first.len_utf8();
                let is_repeated = match first {
                    _ if is_gap(first) => false,
                    ')' if bracket == ')' => std::mem::take(&mut depth) == 0,
                    '(' if bracket == '(' => {
                        depth += 1;
                        sign.replace(true).is_some()
                    }
                    '+' if bracket == '(' => sign.replace(false).is_some(),
                    _ if MINUS.contains(&first) => {
                        // `USD-5` may be an amount, but `TOP-5` and `RM-5` are as likely names.
                        let is_hyphen = bracket == '('
                            && text[..start - rest.len()].ends_with(char::is_alphabetic)
                            && text[start..end].bytes().all(|byte| byte.is_ascii_digit());
                        is_hyphen || sign.replace(true).is_some()
                    }
                    _ => {
                        let ends = |c| is_gap(c) || MINUS.contains(&c) || "()+".contains(c);
                        length = rest.find(ends).unwrap_or(rest.len());
                        let (word, is_apart) = (&rest[..length], length < rest.len());
                        let is_known = match word {
                            "%" => true,
                            "R" => bracket == '(' && is_apart,
                            _ => is_currency(word),
                        };
                        !is_known || unit.replace(word).is_some()
                    }
                };
                if is_repeated {
                    return None;
                }
                rest = &rest[length..];
            }
        }
        (depth == 0).then(|| Self { negative: sign == Some(true), digits: &text[start..end], unit })
    }
}

const MINUS: [char; 4] = ['-', '−', '–', '－'];

/// Where the digits start, unless that is too far in for any decoration, as in most text.
fn bytes_before_digits(text: &str) -> Option<usize> {
    let indent = text.len() - text.trim_start().len();
    let mut marks =
        text.bytes().enumerate().skip(indent).filter(|(_, byte)| *byte != b' ').take(20);
    marks.find(|(_, byte)| byte.is_ascii_digit()).map(|(at, _)| at)
}

/// White space, or a mark of writing direction.
fn is_gap(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200e}' | '\u{200f}')
}

fn is_currency(word: &str) -> bool {
    let is_symbol =
        |c| matches!(c, '$' | '¢'..='¥' | '֏' | '৳' | '฿' | '₠'..='⃀' | '＄' | '￡' | '￥' | '￦');
    // A country may qualify a symbol: `R$`, `US$`, `$US`, `CN¥`.
    let mut symbol = word.trim_matches(|c: char| c.is_ascii_uppercase()).chars();
    if symbol.next().is_some_and(is_symbol) {
        return symbol.next().is_none() && word.chars().count() <= 4;
    }
    let word = word.strip_suffix('.').unwrap_or(word);
    (word.len() == 3 && CODES.as_bytes().chunks(4).any(|code| code[..3] == *word.as_bytes()))
        || WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// The currency or percent sign that a number is written with.
pub fn unit_of(number: &str) -> Option<&str> {
    Amount::of(number)?.unit
}
