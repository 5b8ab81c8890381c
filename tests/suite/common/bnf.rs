//! Small random grammars, and their sentences by brute force. This shares no code with the product.

use std::collections::BTreeMap;

use fastrand::Rng;

/// A rule is a capital letter, and a terminal a small one. The first rule is `A`.
#[derive(Clone, Debug)]
pub struct SmallGrammar(pub Vec<Vec<String>>);

/// Each sentence with its number of parses, where 2 stands for more too.
pub type Sentences = BTreeMap<String, u8>;

fn random_body(rng: &mut Rng, rules: usize) -> String {
    let symbol = |rng: &mut Rng| match rng.u8(..5) {
        0 | 1 => char::from(b'A' + rng.u8(..rules as u8)),
        _ => rng.char('a'..='c'),
    };
    let length = *rng.choice(&[0, 1, 1, 2, 2, 2, 3, 3]).unwrap();
    (0..length).map(|_| symbol(rng)).collect()
}

impl SmallGrammar {
    pub fn random(rng: &mut Rng) -> Self {
        let rules = rng.usize(1..=3);
        let alternatives = |rng: &mut Rng| {
            (0..rng.usize(1..=3))
                .map(|_| random_body(rng, rules))
                .collect()
        };
        Self((0..rules).map(|_| alternatives(rng)).collect())
    }

    pub fn with_one_rule_changed(&self, rng: &mut Rng) -> Self {
        let mut rules = self.0.clone();
        let body = random_body(rng, rules.len());
        let rule = &mut rules[rng.usize(..self.0.len())];
        if rng.bool() {
            rule.swap_remove(rng.usize(..rule.len()));
        }
        rule.push(body);
        Self(rules)
    }

    /// A terminal is written as a word, `aa`, so that no rule is taken for a token.
    pub fn text(&self) -> String {
        let symbol = |c: char| {
            if c.is_uppercase() {
                c.to_string()
            } else {
                format!("'{c}{c}'")
            }
        };
        let body = |body: &String| match body.as_str() {
            "" => "ε".to_owned(),
            _ => body.chars().map(symbol).collect::<Vec<_>>().join(" "),
        };
        let rule = |(name, bodies): (char, &Vec<String>)| {
            format!(
                "{name} ::= {}\n",
                bodies.iter().map(body).collect::<Vec<_>>().join(" | ")
            )
        };
        ('A'..).zip(&self.0).map(rule).collect::<String>() + "%start A\n"
    }

    pub fn sentences(&self, longest: usize) -> Sentences {
        let mut of_rules = vec![Sentences::new(); self.0.len()];
        loop {
            let of_rule = |bodies: &Vec<String>| {
                let mut all = Sentences::new();
                for body in bodies {
                    let start = Sentences::from([(String::new(), 1)]);
                    let of_body = body.chars().fold(start, |before, c| match c {
                        'a'..='z' => concatenated(&before, &[(c.to_string(), 1)].into(), longest),
                        _ => concatenated(&before, &of_rules[c as usize - 'A' as usize], longest),
                    });
                    of_body
                        .into_iter()
                        .for_each(|(sentence, parses)| add(&mut all, sentence, parses));
                }
                all
            };
            let next: Vec<Sentences> = self.0.iter().map(of_rule).collect();
            if next == of_rules {
                return of_rules.swap_remove(0);
            }
            of_rules = next;
        }
    }
}

fn add(sentences: &mut Sentences, sentence: String, parses: u8) {
    let count = sentences.entry(sentence).or_default();
    *count = (*count + parses).min(2);
}

fn concatenated(left: &Sentences, right: &Sentences, longest: usize) -> Sentences {
    let mut both = Sentences::new();
    for (start, ways) in left {
        for (end, more) in right
            .iter()
            .filter(|(end, _)| start.len() + end.len() <= longest)
        {
            add(&mut both, format!("{start}{end}"), ways * more);
        }
    }
    both
}

/// The input for a sentence: `ab` is `aa bb`.
pub fn input_of(sentence: &str) -> String {
    sentence.chars().map(|c| format!("{c}{c} ")).collect()
}

pub fn sentence_of(input: &str) -> String {
    input.split_whitespace().map(|word| &word[..1]).collect()
}
