%{
#include <stdio.h>
%}
%union { int number; }
%token <number> NUMBER
%token NAME IF "if" ELSE "else"
%nonassoc '<'
%left '+' '-'
%precedence SIGN
%start program
%%
program   : %empty | program statement ;
statement : NAME '=' e ';' { printf("}"); }
          | "if" '(' e ')' statement
          | "if" '(' e ')' statement "else" statement
          | error ';'
          ;
e : e '<' e | e '+' e | e '-' e | '-' e %prec SIGN | NUMBER | NAME ;
%%
