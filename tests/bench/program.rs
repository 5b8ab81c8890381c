//! A seeded program for the grammar `Curly.g4`.

use fastrand::Rng;

pub const GRAMMAR: &str = include_str!("Curly.g4");

/// Classes of fields and methods, until there are at least so many lines.
pub fn program(lines: usize) -> String {
    let mut writer = Writer {
        rng: Rng::with_seed(3),
        lines: Vec::new(),
    };
    while writer.lines.len() < lines {
        let name = writer.rng.u16(..);
        writer.line(0, &format!("public class C{name} extends Base<String> {{"));
        for _ in 0..writer.rng.usize(1..4) {
            writer.member();
        }
        writer.line(0, "}");
    }
    writer.lines.join("\n")
}

struct Writer {
    rng: Rng,
    lines: Vec<String>,
}

impl Writer {
    fn line(&mut self, depth: usize, text: &str) {
        self.lines.push("    ".repeat(depth) + text);
    }

    fn one_of(&mut self, words: &'static str) -> &'static str {
        let words: Vec<&str> = words.split(' ').collect();
        words[self.rng.usize(..words.len())]
    }

    fn name(&mut self) -> &'static str {
        self.one_of("i n total left right item result buffer count")
    }

    fn type_name(&mut self) -> &'static str {
        self.one_of("int long boolean String Node int[] List<Node> Map<String,List<Node>>")
    }

    fn member(&mut self) {
        let (type_name, name) = (self.type_name(), self.name());
        if self.rng.u8(..3) == 0 {
            let value = self.expression(1);
            return self.line(1, &format!("private {type_name} {name} = {value};"));
        }
        self.line(1, &format!("/** Gives the {name}. */"));
        self.block(1, &format!("public {type_name} {name}(int n, Node item)"));
    }

    fn block(&mut self, depth: usize, head: &str) {
        self.line(depth, &format!("{head} {{"));
        for _ in 0..self.rng.usize(1..6) {
            self.statement(depth + 1);
        }
        self.line(depth, "}");
    }

    fn statement(&mut self, depth: usize) {
        let (type_name, name, value) = (self.type_name(), self.name(), self.expression(2));
        match self.rng.u8(..if depth < 5 { 12 } else { 8 }) {
            0..3 => self.line(depth, &format!("{type_name} {name} = {value};")),
            3..5 => self.line(depth, &format!("{name} += {value};")),
            5..7 => self.line(depth, &format!("{name}.add({value});")),
            7 => self.line(depth, &format!("return {value};")),
            8 | 9 => {
                self.block(depth, &format!("if ({value})"));
                if self.rng.bool() {
                    self.block(depth, "else");
                }
            }
            10 => self.block(depth, &format!("for (int i = 0; i < {name}; i++)")),
            _ => self.block(depth, &format!("while ({value})")),
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        let name = self.name();
        match self.rng.u8(..if depth == 0 { 5 } else { 14 }) {
            0..3 => name.to_owned(),
            3 => self.rng.u16(..).to_string(),
            4 => format!("\"the {name}\""),
            5..9 => {
                let sign = self.one_of("+ - * / < == && ||");
                let left = self.expression(depth - 1);
                format!("{left} {sign} {}", self.expression(depth - 1))
            }
            9 | 10 => format!("{name}.get({})", self.expression(depth - 1)),
            11 => format!("{name}[{}]", self.expression(depth - 1)),
            12 => format!("new Node({})", self.expression(depth - 1)),
            _ => format!("({})", self.expression(depth - 1)),
        }
    }
}
