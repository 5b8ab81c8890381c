{ let count = 0; }
pairs = _ @pair|1..3, _ "," _| _ !.
pair = key:name _ "=" _ value:(number / name / "none"i) { return [key, value]; }
name "name" = !("end" ![a-z]) $[a-z]i+
number = &[0-9] $([0-9]+ ("." [0-9]+)?)
_ "space" = [ \t\n]*
