//! The characters that word processors and PDF viewers put in place of those that were typed.

/// The quotes that would close a string that opens with `opener`, if that is a quote.
pub(super) fn closing_quotes(opener: char) -> Option<&'static [char]> {
    match opener {
        '“' | '”' | '„' | '«' => Some(&['”', '“', '»', '"']),
        '‘' | '’' | '\'' => Some(&['’', '\'']),
        _ => None,
    }
}

/// Whether, at the end of a name, the character stands for `'`.
pub(super) fn is_prime(character: char) -> bool {
    matches!(character, '’' | '′' | '´')
}

/// What a character that is no part of L3 is called, and the text that it stands for.
pub(super) fn lookalike(character: char) -> Option<(&'static str, String)> {
    let (name, meant) = match character {
        '–' => ("an en dash", "-"),
        '—' => ("an em dash", "-"),
        '‐' | '‑' | '‒' => ("a typographic hyphen", "-"),
        '⋆' | '★' => ("a star", "*"),
        '‹' | '⟪' | '❬' => ("a look-alike bracket", "⟨"),
        '›' | '⟫' | '❭' => ("a look-alike bracket", "⟩"),
        '∶' => ("a ratio sign", ":"),
        '⁄' | '∕' => ("a fraction slash", "/"),
        '\u{37E}' => ("a Greek question mark", ";"),
        '！'..='～' => return Some(("a full-width character", plain_letters(&character.to_string()))),
        '\u{AD}'
        | '\u{200B}'..='\u{200F}'
        | '\u{202A}'..='\u{202E}'
        | '\u{2060}'..='\u{2069}'
        | '\u{FEFF}' => ("an invisible character", ""),
        _ if character.is_control() && !character.is_whitespace() => ("an invisible character", ""),
        _ => return None,
    };
    Some((name, meant.to_owned()))
}

/// A word with its ligatures, subscripts, and full-width and mathematical letters as a keyboard would type them.
pub fn plain_letters(word: &str) -> String {
    const LIGATURES: [&str; 7] = ["ff", "fi", "fl", "ffi", "ffl", "st", "st"];
    let mut plain = String::new();
    for character in word.chars() {
        let from = |first: char| character as usize - first as usize;
        match character {
            'ﬀ'..='ﬆ' => plain += LIGATURES[from('ﬀ')],
            '！'..='～' => plain.push(char::from(b'!' + from('！') as u8)),
            '₀'..='₉' => plain.push(char::from(b'0' + from('₀') as u8)),
            // Thirteen alphabets, from bold to monospace, each of capitals and then small letters.
            '𝐀'..='𝚣' => plain.extend(('A'..='Z').chain('a'..='z').nth(from('𝐀') % 52)),
            'ℎ' => plain.push('h'),
            'ℓ' => plain.push('l'),
            '𝛌' | '𝜆' => plain.push('λ'),
            'ˆ' => plain.push('^'),
            _ => plain.push(character),
        }
    }
    plain
}
