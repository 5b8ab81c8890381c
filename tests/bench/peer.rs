//! The peer: pest_vm, which also reads its grammar at run time. It builds a parse tree, and no trace or
//! value.

const GRAMMAR: &str = r#"
    input      = { SOI ~ expression ~ EOI }
    expression = { term ~ (addop ~ term)* }
    term       = { factor ~ (mulop ~ factor)* }
    factor     = { var | val | "(" ~ expression ~ ")" }
    addop      = { "+" | "-" }
    mulop      = { "*" | "/" }
    var        = @{ (ASCII_ALPHA | "_") ~ (ASCII_ALPHANUMERIC | "_")* }
    val        = @{ "-"? ~ ASCII_DIGIT+ }
    WHITESPACE = _{ " " }
"#;

pub fn load() -> pest_vm::Vm {
    pest_vm::Vm::new(pest_meta::parse_and_optimize(GRAMMAR).unwrap().1)
}
